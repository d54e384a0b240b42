import { bindFilter, resolveAttribute, type VisibleSchema } from '../../../filter/bind.js';
import { invalidParameter, readParameter, Refusal } from '../../refusal.js';
import { defaultAxisOrder, type WfsVersion } from '../version.js';
import type { Selection, SortKey } from './model.js';

/** Settles every name in a selection. A hidden attribute gets the answer of an unknown one, in every place. */
export function bindSelection(
  selection: Selection,
  schema: VisibleSchema,
  version: WfsVersion,
  typeName: string,
): Selection {
  const { aliases, srsName } = selection;
  if (srsName !== undefined && !/^[\w:./#,+-]{1,200}$/.test(srsName)) {
    throw invalidParameter('srsName', 'it is not the name of a CRS');
  }
  const filter = readParameter('filter', () =>
    bindFilter(selection.filter, { ...schema, axisOrder: defaultAxisOrder(version) }),
  );
  const names = selection.propertyNames?.map((name) => requireProperty(name, schema, typeName));
  return {
    aliases,
    filter,
    propertyNames: names && [...new Set(names)],
    sortBy: firstOfEachName(selection.sortBy.map((key) => bindSortKey(key, schema))),
    srsName,
  };
}

/** A repeated key orders nothing further. */
function firstOfEachName(keys: readonly SortKey[]): SortKey[] {
  const seen = new Set<string>();
  return keys.filter(({ name }) => !seen.has(name) && seen.add(name));
}

function requireProperty(spelling: string, schema: VisibleSchema, typeName: string): string {
  const found = resolveAttribute(spelling, schema);
  if (found) return found.name;
  throw new Refusal('PARAMETER_INVALID', `Requested property: ${spelling} is not available for ${typeName}`, {
    locator: 'propertyName',
  });
}

function bindSortKey({ name, descending }: SortKey, schema: VisibleSchema): SortKey {
  const found = resolveAttribute(name, schema);
  if (!found) throw invalidParameter('sortBy', `Illegal property name: ${name}`);
  // The order would tell of parts that are cut off, and means nothing to anyone else.
  if (found.type === 'geometry') throw invalidParameter('sortBy', `${name} is a geometry`);
  return { name: found.name, descending };
}
