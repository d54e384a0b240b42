import { attributesOf } from '../../../filter/walk.js';
import { canRead } from '../../decision.js';
import { mayFail } from '../../filters/failing-terms.js';
import { dropsTotalBounds } from '../../output/view.js';
import { mayBoundHiddenRows } from '../../wfs/query/limits.js';
import type { BoundQuery } from '../../wfs/query/model.js';
import type { Execute, Input } from '../model.js';
import { filterOf } from './values.js';

/** What a process takes from the collection in its input `features`. */
interface Reader {
  /** The inputs whose values are attributes that it reads. */
  readonly attributes: readonly string[];
  /** The inputs that make it read nothing further. */
  readonly options: readonly string[];
  readonly alsoReads?: 'geometries' | 'rows';
}

/**
 * A collection that GeoServer reads for a process is a live view of the store, through which a process can reach
 * columns that the query left out, and have the database compute on rows that it left out. These do neither.
 */
const readers = new Map<string, Reader>(
  Object.entries<Reader>({
    Count: { attributes: [], options: [] },
    Bounds: { attributes: [], options: [], alsoReads: 'geometries' },
    Unique: { attributes: ['attribute'], options: [] },
    PagedUnique: { attributes: ['fieldName'], options: ['startIndex', 'maxFeatures'] },
    Aggregate: {
      attributes: ['aggregationAttribute', 'groupByAttributes'],
      options: ['function', 'singlePass'],
    },
    Query: { attributes: ['attribute'], options: [], alsoReads: 'rows' },
  }).flatMap(([name, reader]) => ['gs', 'vec'].map((library) => [`${library}:${name}`, reader] as const)),
);

/** The process that an input feeds. */
export interface Consumer {
  readonly execute: Execute;
  readonly input: string;
  /** Whether its result feeds another process. */
  readonly isNested: boolean;
}

/** Whether the process is known to read only what the caller may see, if GeoServer runs the query for it. */
export function staysWithin(query: BoundQuery, { execute, input, isNested }: Consumer): boolean {
  const reader = readers.get(execute.process);
  if (!reader || input !== 'features') return false;
  const { types, propertyNames } = query.limited;
  const [{ detail, decision }] = types;
  const asked = query.asked.propertyNames;
  const isWhole = (name: string): boolean =>
    canRead(decision, name) &&
    detail.attributes.some((attribute) => attribute.name === name) &&
    (asked?.includes(name) ?? true) &&
    !query.views.some(({ cut }) => cut?.geometries.has(name));

  if (reader.alsoReads && (dropsTotalBounds(query.views) || mayBoundHiddenRows(query))) return false;
  if (reader.alsoReads === 'rows') {
    // The result is still a live view. With no list, it would hold a column that was added a moment ago.
    const isUnlisted = decision.attributes !== null && propertyNames === undefined;
    if (isNested || isUnlisted || query.leftToProxy !== undefined) return false;
  }
  return execute.inputs.every((other) => attributesNamedBy(other, reader)?.every(isWhole));
}

/** `undefined` where that cannot be told. */
function attributesNamedBy({ id, value }: Input, reader: Reader): string[] | undefined {
  if (id === 'features' || reader.options.includes(id)) return [];
  if (value.kind === 'literal' && reader.attributes.includes(id)) return [value.text];
  if (value.kind !== 'complex' || id !== 'filter' || reader.alsoReads !== 'rows') return undefined;
  const filter = filterOf(id, value.content);
  return mayFail(filter) ? undefined : [...attributesOf(filter)];
}
