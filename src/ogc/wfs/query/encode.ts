import type { Catalog } from '../../../catalog/model.js';
import { bindFilter } from '../../../filter/bind.js';
import { printEcql } from '../../../filter/ecql/print.js';
import { writeFilter } from '../../../filter/xml/write.js';
import { InputError } from '../../../text/input-error.js';
import { xmlns } from '../../../xml/namespaces.js';
import { element, type Attributes, type Markup } from '../../../xml/write.js';
import { flatList, isNestable, nestedList } from '../../lists.js';
import { readParameter, Refusal } from '../../refusal.js';
import type { FeatureType } from '../names.js';
import { filterVersions, wfsNamespaces, type WfsVersion } from '../version.js';
import type { Presentation, TypedQuery } from './model.js';

export type Pairs = Record<string, string | undefined>;

/** Key-value pairs have one `srsName` for all queries, and no way to quote a name in a list. */
export function fitsPairs(queries: readonly TypedQuery[]): boolean {
  return queries.every(
    (query) =>
      query.srsName === queries[0]?.srsName &&
      listsItsAttributes(query) &&
      !query.sortBy.some(({ name }) => name.includes(' ')),
  );
}

export function listsItsAttributes({ propertyNames = [], sortBy }: TypedQuery): boolean {
  return [...propertyNames, ...sortBy.map(({ name }) => name)].every(isNestable);
}

/** Every query gets its own entry in each list, as GeoServer leaves those past the end of a short one unfiltered. */
export function selectionPairs(queries: readonly TypedQuery[], version: WfsVersion): Pairs {
  const lists = (
    parameter: string,
    itemsOf: (query: TypedQuery) => readonly string[],
  ): string | undefined => {
    const items = queries.map(itemsOf);
    if (items.every((list) => list.length === 0)) return undefined;
    return items.length === 1 ? flatList(parameter, items.flat()) : nestedList(parameter, items);
  };
  const namesOf = ({ types }: TypedQuery): string[] => types.map(({ layer }) => layer.qualifiedName);
  const filters = readParameter('filter', () => queries.map(({ filter }) => printEcql(filter)));
  const namesProperties = queries.some(({ propertyNames }) => propertyNames);
  return {
    ...(version === '2.0.0'
      ? { typeNames: lists('typeName', namesOf) }
      : { typeName: flatList('typeName', queries.flatMap(namesOf)) }),
    aliases: lists('aliases', ({ aliases }) => aliases),
    propertyName: namesProperties
      ? lists('propertyName', (query) => query.propertyNames ?? ['*'])
      : undefined,
    sortBy: lists('sortBy', ({ sortBy }) =>
      sortBy.map(({ name, descending }) => `${name} ${descending ? 'DESC' : 'ASC'}`),
    ),
    srsName: queries[0]?.srsName,
    cql_filter: filters.every((filter) => filter === 'INCLUDE') ? undefined : filters.join(';'),
  };
}

/** The options that are keys in one encoding and attributes of the root in the other. */
export function presentationPairs({ version, outputFormat, hits, count, startIndex }: Presentation): Pairs {
  return {
    service: 'WFS',
    version,
    outputFormat,
    resultType: hits ? 'hits' : undefined,
    [version === '2.0.0' ? 'count' : 'maxFeatures']: count?.toString(),
    startIndex: startIndex?.toString(),
  };
}

export interface XmlRequest {
  /** Such as `GetFeature`. */
  readonly operation: string;
  readonly presentation: Presentation;
  readonly queries: readonly TypedQuery[];
  /** Further attributes of the root. */
  readonly attributes?: Attributes;
}

/** A request element that declares all its namespaces, so that it can stand inside another document. */
export function requestElement(
  { operation, presentation, queries, attributes }: XmlRequest,
  catalog: Catalog,
): Markup {
  const { version } = presentation;
  const root = {
    'xmlns:wfs': wfsNamespaces[version],
    'xmlns:fes': version === '2.0.0' ? xmlns.fes : xmlns.ogc,
    ...presentationPairs(presentation),
    ...attributes,
  };
  return element(
    `wfs:${operation}`,
    root,
    queries.map((query) => queryElement(query, version, catalog)),
  );
}

function queryElement(query: TypedQuery, version: WfsVersion, { namespaces }: Catalog): Markup {
  const { types, aliases, filter, propertyNames, sortBy, srsName } = query;
  const { workspace } = types[0].layer;
  const attributes = {
    [`xmlns:${workspace}`]: namespaces.get(workspace),
    [version === '2.0.0' ? 'typeNames' : 'typeName']: types.map(listedName).join(' '),
    aliases: aliases.join(' ') || undefined,
    srsName,
  };
  const sortKeys = sortBy.map(({ name, descending }) =>
    element(
      'fes:SortProperty',
      {},
      element(version === '2.0.0' ? 'fes:ValueReference' : 'fes:PropertyName', {}, name),
      element('fes:SortOrder', {}, descending ? 'DESC' : 'ASC'),
    ),
  );
  return element(
    'wfs:Query',
    attributes,
    propertyNames?.map((name) =>
      element(version === '1.0.0' ? 'fes:PropertyName' : 'wfs:PropertyName', {}, name),
    ),
    filter.kind === 'include' ? undefined : filterElement(query, version),
    sortKeys.length > 0 ? element('fes:SortBy', {}, sortKeys) : undefined,
  );
}

/** The writer's own message may speak of the rule's part of the filter. */
function filterElement({ filter, types }: TypedQuery, version: WfsVersion): Markup {
  try {
    // XML cannot label a geometry that is a function's argument, and binding moves it into the layer's CRS.
    const everything = { detail: types[0].detail, readable: () => true, axisOrder: 'xy' } as const;
    return writeFilter(types.length === 1 ? bindFilter(filter, everything) : filter, filterVersions[version]);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    throw new Refusal('LIMIT_UNENFORCEABLE', `The filter of this query cannot be written in WFS ${version}`, {
      cause,
    });
  }
}

/** In XML, GeoServer would split a name at a space or a comma, and read the layers that its halves name. */
function listedName({ layer }: FeatureType): string {
  if (!/[\s,]/.test(layer.qualifiedName)) return layer.qualifiedName;
  throw new Refusal(
    'PARAMETER_INVALID',
    `The map server cannot be asked for ${layer.qualifiedName} in this way`,
    { locator: 'typeName' },
  );
}
