import { idFilter, include } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { nodesOf } from '../../../filter/walk.js';
import { invalidParameter } from '../../refusal.js';
import { readTypeName, type TypeName } from '../names.js';
import type { Query } from './model.js';

/** The types that the ids in a filter name, for a query that names none: `states.1` is one of `states`. */
export function typesNamedByIds(filter: Filter): TypeName[] {
  const ids = nodesOf(filter).flatMap((node) => (node.kind === 'id' ? node.ids : []));
  return [...new Set(ids.map(typeOfId))].map((name) => readTypeName(name));
}

export function queryById(id: string): Query {
  const filter = idFilter([id]);
  return { ...queryOf(typesNamedByIds(filter)), filter };
}

/** Every row and attribute. */
export function queryOf(names: readonly TypeName[]): Query {
  return { kind: 'query', names, aliases: [], filter: include, sortBy: [] };
}

function typeOfId(id: string): string {
  const dot = id.lastIndexOf('.');
  if (dot < 1) throw invalidParameter('resourceId', `${id} does not name its feature type, as in roads.1`);
  return id.slice(0, dot);
}
