import { allOf, idFilter, include } from '../../../filter/build.js';
import { parseEcqlList } from '../../../filter/ecql/parse.js';
import { labelledBbox } from '../../../filter/literals.js';
import type { Filter } from '../../../filter/model.js';
import { parseFilterList } from '../../../filter/xml/read.js';
import type { Bounds } from '../../../geometry/model.js';
import type { Params } from '../../params.js';
import { invalidParameter, missingParameter, readParameter } from '../../refusal.js';
import { readBindings, readTypeName, type TypeName } from '../names.js';
import { typesNamedByIds } from '../query/ids.js';
import type { Query, SortKey, StoredQueryCall } from '../query/model.js';
import type { WfsVersion } from '../version.js';

/** The keys that say what to select. */
export const selectionKeys = [
  ...['TYPENAME', 'TYPENAMES', 'ALIASES', 'NAMESPACE', 'NAMESPACES', 'PROPERTYNAME', 'SORTBY', 'SRSNAME'],
  ...['FILTER', 'CQL_FILTER', 'BBOX', 'FEATUREID', 'RESOURCEID'],
];

export function readKvpQueries(params: Params, version: WfsVersion): (Query | StoredQueryCall)[] {
  const srsName = params.get('SRSNAME');
  const id = storedQueryIdOf(params);
  if (id !== undefined) {
    const parameters = new Map([...params.entries()].map(([name, value]) => [name, [value]]));
    return [{ kind: 'stored', id, parameters, srsName }];
  }
  const xmlFilters = filtersOf(params, 'FILTER', parseFilterList);
  const cqlFilters = filtersOf(params, 'CQL_FILTER', parseEcqlList);
  const ids = params.get('RESOURCEID') ?? params.get('FEATUREID');
  const common = allOf(
    readBbox(params.get('BBOX')),
    ids === undefined ? include : idFilter(groupsOf(ids).flat()),
  );

  // GeoServer fails on a list that has no filter to join it by, and clients mean one query each.
  const mayJoin = version === '2.0.0' && params.has('TYPENAMES') && xmlFilters.length + cqlFilters.length > 0;
  const types =
    readTypeLists(params, mayJoin, Math.max(xmlFilters.length, cqlFilters.length)) ??
    typesNamedByIds(allOf(common, xmlFilters)).map((name) => [name]);
  if (types.length === 0) throw missingParameter(version === '2.0.0' ? 'typeNames' : 'typeName');
  for (const name of ['RESOURCEID', 'FEATUREID']) params.checkShared(name, types.length);

  const each = <T>(name: string, values: readonly T[]): ((index: number) => T | undefined) => {
    if (values.length === 1) params.checkShared(name, types.length);
    if (values.length <= 1 || values.length === types.length) return (index) => values[index] ?? values[0];
    throw invalidParameter(name, `expected one value, or one for each of the ${types.length} queries`);
  };
  const lists = (name: string): ((index: number) => string[] | undefined) =>
    each(name, groupsOf(params.get(name)));
  const [xmlFilter, cqlFilter] = [each('FILTER', xmlFilters), each('CQL_FILTER', cqlFilters)];
  const [aliases, properties, sortBy] = [lists('ALIASES'), lists('PROPERTYNAME'), lists('SORTBY')];
  return types.map((names, index) => ({
    kind: 'query',
    names,
    aliases: aliases(index) ?? [],
    filter: allOf(common, xmlFilter(index), cqlFilter(index)),
    propertyNames: namedProperties(properties(index)),
    sortBy: (sortBy(index) ?? []).map(readSortKey),
    srsName,
  }));
}

export function storedQueryIdOf(params: Params): string | undefined {
  return params.get('STOREDQUERY_ID') ?? params.get('STOREDQUERYID');
}

/** `a,b` is one list, and `(a,b)(c)` two. */
export function groupsOf(text: string | undefined): string[][] {
  if (text === undefined) return [];
  const groups = text.startsWith('(') && text.endsWith(')') ? text.slice(1, -1).split(/\) ?,? ?\(/) : [text];
  return groups.map((group) => group.split(',').flatMap((item) => item.trim() || []));
}

/** `*` and the empty list mean every attribute. */
export function namedProperties(names: readonly string[] = []): readonly string[] | undefined {
  return names.length === 0 || names.includes('*') ? undefined : names;
}

/** `name`, `name D` or `name DESC`. */
function readSortKey(text: string): SortKey {
  const order = / (A|ASC|D|DESC)$/i.exec(text);
  return { name: text.slice(0, order?.index).trim(), descending: /^d/i.test(order?.[1] ?? '') };
}

/** The types of each query; `undefined` if the request names none. */
function readTypeLists(params: Params, mayJoin: boolean, filters: number): TypeName[][] | undefined {
  const groups = groupsOf(params.get('TYPENAME') ?? params.get('TYPENAMES')).filter(
    (group) => group.length > 0,
  );
  if (groups.length === 0) return undefined;
  const bindings = readBindings(params);
  const lists = groups.map((group) => group.map((name) => readTypeName(name, bindings)));
  return mayJoin && filters <= lists.length ? lists : lists.flat().map((name) => [name]);
}

function filtersOf(
  params: Params,
  name: string,
  parse: (text: string) => readonly Filter[],
): readonly Filter[] {
  const text = params.get(name);
  return text === undefined ? [] : readParameter(name, () => parse(text));
}

/** A box, and perhaps its CRS. */
function readBbox(text: string | undefined): Filter {
  if (text === undefined) return include;
  const parts = text.split(',', 8);
  const crsName = parts.length % 2 === 1 && parts.length > 4 ? parts.pop()?.trim() : undefined;
  const box = readBox(parts);
  if (box[0] > box[2] || box[1] > box[3]) {
    throw invalidParameter('bbox', 'a minimum is greater than its maximum');
  }
  return readParameter('bbox', () => labelledBbox(undefined, box, crsName));
}

/** Four numbers, or six of which two are heights. */
export function readBox(parts: readonly string[]): Bounds {
  const numbers = parts.map((part) => (part.trim() === '' ? NaN : Number(part)));
  const half = numbers.length / 2;
  if ((half !== 2 && half !== 3) || !numbers.every(Number.isFinite)) {
    throw invalidParameter('bbox', 'expected four numbers');
  }
  const [x1 = 0, y1 = 0, x2 = 0, y2 = 0] = [...numbers.slice(0, 2), ...numbers.slice(half)];
  return [x1, y1, x2, y2];
}
