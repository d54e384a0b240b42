import fc, { type Arbitrary } from 'fast-check';
import { anyOf, escaped, joined, maybe, pick, record, some, text, weighted, word, xml } from './choice.js';
import {
  attribute,
  comparison,
  filterXml,
  language,
  logical,
  namespacesOf,
  vectorColumns,
  vectorFilter,
  type Encoding,
  type Term,
} from './filters.js';
import {
  column,
  featureId,
  featureType,
  numberColumn,
  scope,
  spelt,
  table,
  textColumn,
  tieBreaker,
  url,
  type TwinRequest,
} from './names.js';
import { box } from './places.js';

export const version = word('2.0.0 1.1.0 1.0.0');
export const encodingOf = (version: string) => version.slice(0, 3) as Encoding;
const endpoint = text`${scope}${weighted([6, '/wfs'], [1, '/ows'])}`;
const srsName = word(
  'EPSG:4326 EPSG:3857 EPSG:32632 urn:ogc:def:crs:EPSG::4326 urn:ogc:def:crs:EPSG::32632 CRS:84',
);

export interface Query {
  readonly types: string[];
  readonly aliases?: string[];
  readonly filter?: Term;
  readonly properties?: string[];
  readonly sortBy?: [name: string, order: string];
  readonly srsName?: string;
}

const selection = (name: Arbitrary<string>, share: number) => ({
  properties: maybe(share, some(name, 1, 3)),
  sortBy: maybe(share, fc.tuple(name, word('ASC DESC'))),
  srsName: maybe(0.3, srsName),
});

export const queryOn = (type: Arbitrary<string>, filterShare = 0.55, listShare = 0.2) =>
  record<Query>({
    types: some(type, 1, 1),
    filter: maybe(filterShare, vectorFilter),
    ...selection(spelt(column, 0.03), listShare),
  });

const of = (alias: string | Arbitrary<string>, name: Arbitrary<string>) => text`${alias}/${name}`;
const anySide = weighted([10, word('a b')], [1, word('c clip_polys tw:rows_pts')]);
const onSide = language({
  n: of(anySide, numberColumn),
  s: of(anySide, textColumn),
  g: of(anySide, vectorColumns.g),
}).filter;

const link = (left: string, right: string) =>
  weighted<Term>(
    [3, comparison(of(left, numberColumn).map(attribute), of(right, numberColumn).map(attribute))],
    [1, comparison(of(left, textColumn).map(attribute), of(right, textColumn).map(attribute))],
    [
      0.6,
      word('Intersects Disjoint Within Touches').map((tag) => ({
        ecql: `${tag.toUpperCase()}(${left}.the_geom, ${right}.the_geom)`,
        xml: (encoding) =>
          xml(
            `ogc:${tag}`,
            {},
            [left, right].map((side) => attribute(`${side}/the_geom`).xml(encoding)),
          ),
      })),
    ],
  );

const joinable = weighted([10, table], [1, featureType]);
const sides = weighted([3, some(joinable, 2, 2)], [1.5, joinable.map((type) => [type, type])]);
const withMore = (joining: Arbitrary<Term>) =>
  weighted(
    [3, joining],
    [1, fc.tuple(word('And And Or'), joining, onSide).map(([tag, ...terms]) => logical(tag, terms))],
  );

export const join = weighted(
  [
    8,
    record<Query>({
      types: sides,
      aliases: ['a', 'b'],
      filter: withMore(link('a', 'b')),
      ...selection(of(anySide, column), 0.1),
    }),
  ],
  [
    1,
    record<Query>({
      types: fc.tuple(sides, joinable).map((types) => types.flat()),
      aliases: ['a', 'b', 'c'],
      filter: withMore(fc.tuple(link('a', 'b'), link('b', 'c')).map((terms) => logical('And', terms))),
    }),
  ],
  [
    0.5,
    record<Query>({
      types: sides,
      aliases: maybe(0.7, some(word('a b a zone owner rows_pts'), 2, 2)),
      filter: link('a', 'b'),
    }),
  ],
);

const sortKeysOf = (key: Query['sortBy']) => key && [key, [key[0].replace(/[^/]*$/, tieBreaker), 'ASC']];

export function rootAttributes(version: string) {
  return {
    service: 'WFS',
    version,
    'xmlns:wfs': version === '2.0.0' ? 'http://www.opengis.net/wfs/2.0' : 'http://www.opengis.net/wfs',
    ...namespacesOf(encodingOf(version)),
    ...Object.fromEntries(
      ['tw', 'aux', 'ed', 'vault', 'phantom'].map((prefix) => [
        `xmlns:${prefix}`,
        `http://twins.example/${prefix}`,
      ]),
    ),
  };
}

export function queryXml(
  { types, aliases, filter, properties, sortBy, srsName }: Query,
  version: string,
  tag = 'wfs:Query',
): string {
  const encoding = encodingOf(version);
  return xml(
    tag,
    {
      [version === '2.0.0' ? 'typeNames' : 'typeName']: types.join(' '),
      aliases: aliases?.join(' '),
      srsName,
    },
    properties?.map((name) =>
      xml(version === '1.0.0' ? 'ogc:PropertyName' : 'wfs:PropertyName', {}, escaped(name)),
    ),
    filterXml(filter, encoding),
    sortBy &&
      xml(
        'ogc:SortBy',
        {},
        sortKeysOf(sortBy).map(([name, order]) =>
          xml('ogc:SortProperty', {}, attribute(name).xml(encoding), xml('ogc:SortOrder', {}, order)),
        ),
      ),
  );
}

export function queryPairs(queries: Query[], version: string, inEcql = true) {
  const lists = (itemsOf: (query: Query) => string | undefined, always = false) => {
    const items = queries.map(itemsOf);
    if (!items.some(Boolean)) return undefined;
    return items.length === 1 && !always ? items[0] : items.map((item) => `(${item ?? ''})`).join('');
  };
  const isFiltered = queries.some(({ filter }) => filter);
  return {
    ...(version === '2.0.0'
      ? { typeNames: lists(({ types }) => types.join()) }
      : { typeName: queries.flatMap(({ types }) => types).join() }),
    aliases: lists(({ aliases }) => aliases?.join()),
    propertyName: lists(({ properties }) => properties?.join()),
    sortBy: lists(({ sortBy }) =>
      sortKeysOf(sortBy)
        ?.map((key) => key.join(' '))
        .join(),
    ),
    srsName: queries[0].srsName,
    cql_filter:
      inEcql && isFiltered ? queries.map(({ filter }) => filter?.ecql ?? 'INCLUDE').join(';') : undefined,
    filter: inEcql ? undefined : lists(({ filter }) => filterXml(filter, encodingOf(version))),
  };
}

const outputFormat = (share: number) =>
  maybe(
    share,
    weighted([4, 'application/json'], [4, word('csv GML2 gml3 gml32')], [1, word('SHAPE-ZIP KML')]),
  );

const extraPairs = record({
  bbox: maybe(
    0.15,
    box.map((bounds) => `${bounds},EPSG:4326`),
  ),
  featureId: maybe(0.03, joined(some(featureId(featureType), 1, 3))),
  format_options: maybe(
    0.05,
    anyOf(text`id_policy:${column}`, 'csvSeparator:semicolon', text`filename:${column}`, 'charset:UTF-16'),
  ),
  viewparams: maybe(0.01, 'a:b'),
  resolve: maybe(0.01, 'all'),
  exceptions: maybe(0.02, 'application/json'),
});

function reading(queries: Arbitrary<Query[]>, versions: Arbitrary<string>, operation: Arbitrary<object>) {
  return record({
    path: endpoint,
    queries,
    version: versions,
    operation,
    count: maybe(0.25, pick(1, 2, 5, 0)),
    options: record({ startIndex: maybe(0.15, pick(1, 3, 6, 9)), resultType: maybe(0.15, 'hits') }),
    way: word('ecql ecql pairs document'),
    extra: extraPairs,
    schemaLocation: maybe(0.02, text`http://twins.example/tw ${url}`),
  }).map(
    ({
      path,
      queries,
      version,
      operation: { request, ...own },
      count,
      options,
      way,
      extra,
      schemaLocation,
    }): TwinRequest => {
      const attributes = { ...own, ...options, [version === '2.0.0' ? 'count' : 'maxFeatures']: count };
      if (way !== 'document') {
        return {
          path,
          params: {
            service: 'WFS',
            version,
            request,
            ...queryPairs(queries, version, way === 'ecql'),
            ...attributes,
            ...extra,
          },
        };
      }
      const schema = schemaLocation && {
        'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
        'xsi:schemaLocation': schemaLocation,
      };
      return {
        path,
        xml: xml(
          `wfs:${request}`,
          { ...rootAttributes(version), ...attributes, ...schema },
          queries.map((query) => queryXml(query, version)),
        ),
      };
    },
  );
}

const query = queryOn(spelt(featureType, 0.02));
const only2 = pick('2.0.0');

export const getFeature = reading(
  weighted([8, some(query, 1, 1)], [1, some(query, 2, 3)]),
  version,
  record({ request: 'GetFeature', outputFormat: outputFormat(0.7) }),
);
export const joins = reading(
  weighted([12, some(join, 1, 1)], [1, fc.tuple(query, join)]),
  only2,
  record({ request: 'GetFeature', outputFormat: outputFormat(0.25) }),
);

const pairs = (params: object) =>
  record<TwinRequest>({ path: endpoint, params: record({ service: 'WFS', ...params }) });

export const aboutFeatures = weighted(
  [
    5,
    reading(
      some(query, 1, 1),
      only2,
      record({ request: 'GetPropertyValue', valueReference: weighted([8, spelt(column)], [1, '@gml:id']) }),
    ),
  ],
  [
    3,
    pairs({
      request: 'GetFeature',
      version: '2.0.0',
      storedQuery_id: 'urn:ogc:def:query:OGC-WFS::GetFeatureById',
      id: featureId(featureType),
      outputFormat: outputFormat(0.3),
    }),
  ],
  [
    2,
    pairs({
      request: 'DescribeFeatureType',
      version,
      typeName: maybe(0.95, joined(some(spelt(featureType), 1, 2))),
      outputFormat: maybe(0.4, 'application/json'),
    }),
  ],
  [
    0.5,
    pairs({
      request: word('GetCapabilities ListStoredQueries DescribeStoredQueries'),
      version,
      namespace: maybe(0.2, word('tw vault phantom')),
    }),
  ],
  [0.2, pairs({ request: 'GetGmlObject', version: '1.1.0', gmlObjectId: featureId(featureType) })],
);

const collection = text`${scope}/ogc/features/v1/collections/${featureType.map(encodeURIComponent)}`;

export const featuresApi = weighted<TwinRequest>(
  [
    6,
    record({
      path: text`${collection}/items`,
      params: record({
        filter: maybe(
          0.4,
          vectorFilter.map(({ ecql }) => ecql),
        ),
        bbox: maybe(0.3, box.map(String)),
        limit: maybe(0.3, pick(1, 3)),
        offset: maybe(0.1, pick(2, 7)),
        sortby: maybe(0.2, text`${pick('', '-')}${column},${tieBreaker}`),
        properties: maybe(0.1, column),
        datetime: maybe(0.03, '2024-02-01T00:00:00Z'),
        crs: maybe(0.15, 'http://www.opengis.net/def/crs/EPSG/0/3857'),
      }),
    }),
  ],
  [
    1,
    featureId(featureType).map((id) => ({
      path: `/ogc/features/v1/collections/${encodeURIComponent(`tw:${id.replace(/\.\d+$/, '')}`)}/items/${encodeURIComponent(id)}`,
    })),
  ],
  [1, record({ path: text`${collection}${pick('', '/queryables')}` })],
  [0.1, record({ path: text`${scope}/ogc/features/v1/collections` })],
);
