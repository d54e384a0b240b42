import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bindFilter, bindRuleFilter } from '../../../src/filter/bind.js';
import { attribute, compare, text } from '../../../src/filter/build.js';
import { parseEcql } from '../../../src/filter/ecql/parse.js';
import { printEcql } from '../../../src/filter/ecql/print.js';
import { evaluate } from '../../../src/filter/evaluate/evaluate.js';
import { nodesOf } from '../../../src/filter/walk.js';
import { parseFilterList } from '../../../src/filter/xml/read.js';
import { writeFilter } from '../../../src/filter/xml/write.js';
import { parseWkt } from '../../../src/geometry/wkt.js';
import { layerWith } from '../../filter/layers.js';
import { vectorLayers } from '../support/dataset/features.js';
import { useGeoServer } from '../support/geoserver.js';

const geoserver = useGeoServer(import.meta.url);

const layerOf = (id) => vectorLayers.find((layer) => layer.id === id);

function detailOf(id) {
  const { geometry, columns, srid } = layerOf(id);
  return layerWith(
    {
      [geometry.name]: 'geometry',
      ...Object.fromEntries(Object.keys(columns).map((name) => [name, 'other'])),
    },
    srid,
  );
}

function featuresOf(id) {
  const { geometry, columns, rows } = layerOf(id);
  const readers = { Integer: BigInt, Date: (value) => ({ type: 'datetime', millis: Date.parse(value) }) };
  return rows.map(({ wkt, values }, at) => {
    const typed = Object.entries(values).map(([name, value]) => [
      name,
      value === null ? null : (readers[columns[name]]?.(value) ?? value),
    ]);
    return {
      id: `${id.split(':')[1]}.${at + 1}`,
      values: new Map([[geometry.name, parseWkt(wkt).geometry], ...typed]),
    };
  });
}

async function select(typeName, version, selection) {
  const form = {
    service: 'WFS',
    request: 'GetFeature',
    version,
    typeName,
    propertyName: 'zone',
    outputFormat: 'json',
    ...selection,
  };
  return (await geoserver.direct('/wfs', { form })).json.features.map(({ id }) => id).sort();
}

const box = 'POLYGON((10 45.5, 11 45.5, 11 46, 10 46, 10 45.5))';

/** `GEOM` stands for the layer's geometry. */
const everywhere = [
  'zone = 1',
  'zone <> 1',
  `zone >= '2' AND NOT (zone IN (3, 4))`,
  'zone NOT BETWEEN 2 AND 3',
  'zone IS NOT NULL AND (zone + 1) * 2 - -1 = 5',
  `name LIKE '%e_l' OR name ILIKE 'E%'`,
  `name NOT LIKE '%o%'`,
  `name IS NOT NULL AND strToLowerCase(strSubstring(name, 0, 1)) IN ('e', 'a')`,
  `IN ('LAYER.1', 'LAYER.2', 'LAYER.3') AND zone = 1`,
  `NOT (IN ('LAYER.1', 'LAYER.2'))`,
  `zone > 0 AND zone < 9 AND IN ('LAYER.1')`,
  `zone = 3 OR zone = 4 OR IN ('LAYER.1')`,
  'EXCLUDE',
  `BBOX(GEOM, 10, 45.5, 11, 46, 'EPSG:4326')`,
  `INTERSECTS(GEOM, SRID=4326;${box})`,
  `DISJOINT(GEOM, SRID=4326;${box})`,
  `WITHIN(GEOM, SRID=4326;${box})`,
  'INTERSECTS(GEOM, SRID=3857;POLYGON((1100000 5700000, 1250000 5700000, 1250000 5800000, 1100000 5700000)))',
  'INTERSECTS(GEOM, ENVELOPE(10, 11, 46, 45.5))',
  `RELATE(GEOM, SRID=4326;${box}, T*F**F***)`,
];

/** Seeded mixtures, since GeoServer reads some elements differently by what stands beside them. */
const mixtures = fc.sample(
  fc.letrec((tie) => {
    const leaf = fc.constantFrom(
      'zone = 1',
      'zone <> 2',
      `name LIKE '%r%'`,
      'zone IN (2, 3)',
      `IN ('LAYER.3')`,
      `IN ('LAYER.1', 'LAYER.4')`,
      `INTERSECTS(GEOM, ${box})`,
      'name IS NULL',
    );
    const operand = fc.oneof(
      { maxDepth: 2 },
      leaf,
      leaf.map((one) => `NOT (${one})`),
      tie('row').map((row) => `(${row})`),
    );
    return {
      row: fc
        .tuple(fc.array(operand, { minLength: 2, maxLength: 4 }), fc.constantFrom(' AND ', ' OR '))
        .map(([operands, sign]) => operands.join(sign)),
    };
  }).row,
  { seed: 7, numRuns: 12 },
);

const cases = {
  'demo:parcels': [
    ...everywhere,
    `name = 'O''Brien & <Sons>' OR name = '北の畑'`,
    'name IS NULL OR irrigated = true',
    'price IS NOT NULL AND price / 2 > 1e2',
    `strMatches(landuse, 'f(arm|orest)') = true AND landuse IS NOT NULL`,
    'area(GEOM) > 0.15',
    'INTERSECTS(GEOM, buffer(POINT(10.5 45.5), 0.25))',
    `INTERSECTS(GEOM, ${box})`,
  ],
  'demo:wells': [
    ...everywhere,
    ...mixtures,
    'depth < 21.5',
    'getX(GEOM) > 11',
    'distance(GEOM, buffer(POINT(10 45), 0.3)) < 0.5',
    'distance(GEOM, POINT(10 45)) < 0.8',
  ],
  'demo:permits': [
    ...everywhere,
    ...mixtures,
    'name IS NULL',
    'DWITHIN(GEOM, POINT(10.51 45.7), 0, meters) OR zone = 2',
  ],
  'demo:fields_utm': [...everywhere.slice(-7), 'DWITHIN(GEOM, POINT(620000 5060000), 6000, meters)'],
  'demo:readings': [
    'taken AFTER 2024-01-15T00:00:00Z',
    'taken TEQUALS 2024-01-01T01:00:00+01:00',
    'taken DURING 2023-12-15T00:00:00Z/P1M',
    'taken BEFORE OR DURING P1D/2024-01-20T00:00:00Z',
    `taken >= '2024-02-01T00:00:00Z'`,
  ],
  'intl:реки': [`"название" = 'Река 2' OR "flow.rate" > 4`],
};

describe.each(Object.entries(cases))('%s', (id, filters) => {
  const detail = detailOf(id);

  test.each(filters)('every encoding and the evaluator agree on %s', async (template) => {
    const written = template.replaceAll('GEOM', detail.geometry).replaceAll('LAYER', id.split(':')[1]);
    const expected = await select(id, '1.0.0', { cql_filter: written });
    const filter = bindRuleFilter(parseEcql(written), detail);

    for (const version of ['1.0', '1.1', '2.0'] as const) {
      expect(
        await select(id, `${version}.0`, { cql_filter: printEcql(filter) }),
        `ECQL in ${version}`,
      ).toEqual(expected);
      if (version === '2.0' && nodesOf(filter).some(({ kind }) => kind === 'arithmetic')) continue;
      expect(
        await select(id, `${version}.0`, { filter: writeFilter(filter, version).xml }),
        `XML ${version}`,
      ).toEqual(expected);
    }
    const truths = featuresOf(id).map((feature) => [
      feature.id,
      evaluate(filter, feature, { srid: detail.srid, now: 0 }),
    ]);
    expect(truths).toEqual(truths.map(([feature]) => [feature, expected.includes(feature)]));
  });
});

const name = '<PropertyName>name</PropertyName>';

test.each([
  [
    'demo:permits',
    `<PropertyIsEqualTo matchCase="false">${name}<Literal>NORTH plot</Literal></PropertyIsEqualTo>`,
  ],
  ['demo:permits', `<PropertyIsNotEqualTo>${name}<Literal>North Plot</Literal></PropertyIsNotEqualTo>`],
  [
    'demo:wells',
    `<PropertyIsLike wildCard="*" singleChar="?" escapeChar="!" matchCase="false">${name}<Literal>?l*</Literal></PropertyIsLike>`,
  ],
  [
    'demo:wells',
    '<BBOX><gml:Envelope><gml:lowerCorner>45.5 10</gml:lowerCorner><gml:upperCorner>46 11</gml:upperCorner></gml:Envelope></BBOX>',
  ],
  [
    'demo:permits',
    '<DWithin><PropertyName>geom</PropertyName><gml:Point><gml:pos>45.7 10.51</gml:pos></gml:Point><Distance units="km">5</Distance></DWithin>',
  ],
])('XML on %s means the same as ECQL: %s', async (id, condition) => {
  const xml = `<Filter xmlns="http://www.opengis.net/ogc" xmlns:gml="http://www.opengis.net/gml">${condition}</Filter>`;
  const expected = await select(id, '1.1.0', { filter: xml });
  const filter = bindFilter(parseFilterList(xml)[0], {
    detail: detailOf(id),
    readable: () => true,
    axisOrder: 'authority',
  });
  expect(expected).not.toEqual([]);
  expect(await select(id, '1.0.0', { cql_filter: printEcql(filter) })).toEqual(expected);
  expect(await select(id, '1.0.0', { filter: writeFilter(filter, '1.0').xml })).toEqual(expected);
});

test.each([`'`, `'a'`, '\\', '\\u0027', '\\\\u0027', '\\users', ' a  b\n', ']]> <&', ';', '道'])(
  'the text %j arrives whole',
  async (value) => {
    const filter = compare(
      { kind: 'call', name: 'strLength', args: [text(value)] },
      '=',
      text(String(value.length)),
    );
    expect(await select('demo:permits', '2.0.0', { cql_filter: printEcql(filter) })).toHaveLength(4);
    expect(await select('demo:permits', '2.0.0', { filter: writeFilter(filter, '2.0').xml })).toHaveLength(4);
  },
);

test('a long chain is read in its groups', async () => {
  const operands = Array.from({ length: 1000 }, (_, at) =>
    compare(attribute('zone'), '<>', text(String(at + 2))),
  );
  expect(await select('demo:pipes', '2.0.0', { cql_filter: printEcql({ kind: 'and', operands }) })).toEqual([
    'pipes.1',
    'pipes.3',
  ]);
});
