import { describe, expect, test } from 'vitest';
import type { LayerDetails } from '../../../src/policy/model.js';
import { boxes, boxWkt, rowMarker, useLive, vectorLayers } from '../support/index.js';
import { allow } from '../support/rules.js';
import {
  aggregate,
  bounds,
  complex,
  execute,
  layer,
  layerWhere,
  literal,
  nested,
  pagedUnique,
  posted,
  raw,
  textsOf,
} from './requests.js';

const live = useLive(import.meta.url, { service: 'WPS' });

const field = boxWkt(boxes.field);
const inField = `INTERSECTS(geom, ${field})`;
const cut = { allowedArea: field, spatialFilterType: 'CLIP' } as const;

function hiding(id: string, ...hidden: string[]): LayerDetails {
  const { geometry, columns } = vectorLayers.find((one) => one.id === id);
  const names = [geometry.name, ...Object.keys(columns)];
  return { attributes: names.map((name) => ({ name, access: hidden.includes(name) ? 'NONE' : 'READONLY' })) };
}

const proxied = (xml: string) => live.fetch('/wps', { xml });
const direct = (xml: string) => live.direct('/wps', { xml });
const count = (features: string) => execute('gs:Count', { features });
const query = (features: string, inputs = {}, form?: string) =>
  execute('gs:Query', { features, ...inputs }, form);
/** Whether the proxy read the layer, and GeoServer did not. */
const wasSentAlong = () => live.geoserver.seen.some(({ body }) => body.includes('featureMember'));
/** A process that is not known to keep within a limit, and changes nothing. */
const copied = (features: string) =>
  nested(execute('gs:Simplify', { features, distance: literal(0), preserveTopology: literal('true') }));

describe('a rule that keeps the caller out of an area', () => {
  const outside = `NOT ${inField}`;
  const getFeature = (version: string, uri: string, key: string) =>
    posted(
      'wfs',
      `<GetFeature xmlns="${uri}" service="WFS" version="${version}"><Query ${key}="edit:springs"/></GetFeature>`,
    );

  test.each([
    ['1.0.0 in XML', layer('edit:springs')],
    ['1.1.0 in XML', getFeature('1.1.0', 'http://www.opengis.net/wfs', 'typeName')],
    ['2.0.0 in XML', getFeature('2.0.0', 'http://www.opengis.net/wfs/2.0', 'typeNames')],
    ...['1.0.0', '1.1.0', '2.0.0'].map((version) => [
      `${version} in a URL`,
      layerWhere('edit:springs', undefined, { version }),
    ]),
  ])('holds for WFS %s', async (_name, features) => {
    await live.setRules(allow('edit:springs', { cqlFilterRead: outside }));
    const expected = (await direct(query(layerWhere('edit:springs', outside)))).json;
    expect(expected.features.map(({ id }) => id)).toEqual(['springs.7', 'springs.8']);
    expect((await proxied(count(features))).text).toBe('2');
    expect((await proxied(query(features))).json).toEqual(expected);
    expect((await proxied(query(copied(features)))).json).toEqual(expected);
  });
});

test.each([
  ["name <> 'Città Vecchia' AND name <> '北の畑' AND zone = 1", 2],
  ["name = 'O''Brien & <Sons>' OR name = 'Alder+Meadow' OR name = '%41lder Meadow'", 1],
  ["name = 'Alder Meadow' OR name = 'Far\u3000Heath'", 1],
])("the text in the rule's filter %s stays as it is", async (cqlFilterRead, rows) => {
  await live.setRules(allow('demo:parcels', { cqlFilterRead }));
  expect((await proxied(count(layer('demo:parcels')))).json).toBe(rows);
});

describe.each([
  ['no limit', {}, 'INCLUDE'],
  ['a filter', { cqlFilterRead: 'zone = 1' }, 'zone = 1'],
  ['a filter with a function', { cqlFilterRead: "strCapitalize(owner) LIKE '%1'" }, "owner LIKE '%1'"],
  ['a filter that leaves no row', { cqlFilterRead: 'zone = 9' }, 'zone = 9'],
  ['an area', { allowedArea: field }, inField],
  ['a cut', cut, inField],
  ['a hidden mandatory column', hiding('demo:permits', 'owner'), 'INCLUDE'],
  ['a hidden geometry', hiding('demo:permits', 'geom'), 'INCLUDE'],
])('under %s', (_name, details: LayerDetails, filter) => {
  test("MapStore's charts, counters and lists read the table in place", async () => {
    await live.setRules(allow('demo:permits', details));
    for (const request of [
      count,
      (features: string) => aggregate(features, 'zone', ['Sum', 'Count']),
      (features: string) => aggregate(features, 'code', ['Count'], 'zone'),
      (features: string) => execute('gs:Unique', { features, attribute: literal('zone') }, raw('text/csv')),
    ]) {
      const expected = await direct(request(layerWhere('demo:permits', filter)));
      const given = await proxied(request(layer('demo:permits')));
      // Where GeoServer fails by itself, as for the unique values of no rows, the texts differ.
      if (expected.text.includes('ProcessFailed')) expect(given.text).toContain('ProcessFailed');
      else expect(given.text).toBe(expected.text);
    }

    const typed = `<ogc:Filter><ogc:And><ogc:PropertyIsLike matchCase="false" wildCard="*" singleChar="." escapeChar="!">
      <ogc:PropertyName>name</ogc:PropertyName><ogc:Literal>*plo*</ogc:Literal></ogc:PropertyIsLike></ogc:And></ogc:Filter>
      <ogc:SortBy><ogc:SortProperty><ogc:PropertyName>name</ogc:PropertyName></ogc:SortProperty></ogc:SortBy>`;
    const byHand = layerWhere(
      'demo:permits',
      `${filter === 'INCLUDE' ? '' : `${filter} AND `}name ILIKE '%plo%'`,
      { sortBy: 'name' },
    );
    expect((await proxied(pagedUnique(`<wps:Data/>${layer('demo:permits', typed)}`, 'name'))).json).toEqual(
      (await direct(pagedUnique(byHand, 'name'))).json,
    );
    expect(wasSentAlong()).toBe(false);
  });

  test('a query gives the permitted rows', async () => {
    await live.setRules(allow('demo:permits', details));
    const inputs = { attribute: [literal('code'), literal('zone')], filter: complex("code <> 'P-2'") };
    expect((await proxied(query(layer('demo:permits'), inputs))).json).toEqual(
      (await direct(query(layerWhere('demo:permits', filter), inputs))).json,
    );
  });
});

test('an area of many vertices fits in a reference', async () => {
  const south = Array.from({ length: 2000 }, (_, at) => `${10 + at / 1000} ${45 - (at % 2) / 100}`);
  const allowedArea = `POLYGON ((${south.join()}, 12 45, 12 46, 10 46, 10 45))`;
  await live.setRules(allow('edit:springs', { allowedArea }));
  expect((await proxied(count(layer('edit:springs')))).json).toBe(6);
  expect(wasSentAlong()).toBe(false);
});

test("MapStore's spatial filter, in GML 3 inside WFS 1.0.0, is applied", async () => {
  await live.setRules(allow('edit:springs', { cqlFilterRead: 'zone = 1' }));
  const filter = `<ogc:Filter><ogc:Intersects><ogc:PropertyName>geom</ogc:PropertyName><gml:Polygon srsName="EPSG:4326">
    <gml:exterior><gml:LinearRing><gml:posList>10 45 12 45 12 46 10 46 10 45</gml:posList></gml:LinearRing></gml:exterior>
    </gml:Polygon></ogc:Intersects></ogc:Filter>`;
  expect((await proxied(count(layer('edit:springs', filter)))).json).toBe(3);
});

test.each([
  ['a filter', { cqlFilterRead: 'zone = 1' }, [10.2, 45.6, 12.2, 45.8]],
  ['an area', { allowedArea: field }, [10.2, 45.1, 12.2, 45.8]],
  ['a cut', cut, [10.2, 45.1, 12, 45.8]],
  ['a hidden column', hiding('demo:permits', 'owner'), [9.2, 44.2, 12.2, 45.8]],
  ['a hidden geometry, which leaves none', hiding('demo:permits', 'geom'), [0, 0, -1, -1]],
])('bounds under %s', async (_name, details, expected) => {
  await live.setRules(allow('demo:permits', details));
  const { text } = await proxied(bounds(layer('demo:permits')));
  const corners = [...textsOf(text, 'LowerCorner'), ...textsOf(text, 'UpperCorner')].join(' ').split(' ');
  expect(corners.map(Number)).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});

describe.each([
  ['edit:springs', '1.0.0'],
  ['edit:springs', '1.1.0'],
  ['demo:permits', '1.0.0'],
])('a hidden column of %s is like an absent one, from WFS %s', (id, version) => {
  const features = layer(id).replace('version="1.0.0"', `version="${version}"`);
  test.each<[string, (name: string) => string]>([
    ['PagedUnique', (name) => pagedUnique(features, name)],
    ['PagedUnique, with a prefix', (name) => pagedUnique(features, `${id.split(':')[0]}:${name}`)],
    ['PagedUnique of a query', (name) => pagedUnique(nested(query(features)), name)],
    ['Unique', (name) => execute('vec:Unique', { features, attribute: literal(name) })],
    ['Aggregate', (name) => aggregate(features, name, ['Max'])],
    ["Aggregate's groups", (name) => aggregate(features, 'zone', ['Count'], name)],
    ["Query's attributes", (name) => query(features, { attribute: literal(name) })],
    ["Query's filter", (name) => query(features, { filter: complex(`${name} LIKE '%01'`) })],
    [
      'Aggregate of a filtered query',
      (name) =>
        aggregate(nested(query(features, { filter: complex(`${name} LIKE '%01'`) })), 'zone', ['Sum']),
    ],
    ['Transform', (name) => execute('gs:Transform', { features, transform: literal(`a=strTrim(${name})`) })],
  ])('in %s', async (_what, request) => {
    await live.setRules(allow(id, hiding(id, 'owner')));
    const answerTo = async (name: string) =>
      (await proxied(request(name))).text.replaceAll(name, '').replace(/creationTime="[^"]*"/, '');
    const hidden = await answerTo('owner');
    expect(hidden).not.toContain('HUSHMARK');
    expect(hidden).toBe(await answerTo('ownez'));
  });
});

test('an expression never meets a hidden row', async () => {
  // The database tries the cheaper term first, and a hidden spring is 30 deep.
  const cqlFilterRead = "zone < 2 OR zone > 2 OR name LIKE 'X%' OR name LIKE 'Y%' OR name LIKE 'Z%'";
  await live.setRules(allow('edit:springs', { cqlFilterRead }));
  const filter = complex('1 / (depth - 30) > 0');
  const deep = nested(query(layer('edit:springs'), { filter }));
  expect((await proxied(aggregate(deep, 'depth', ['Sum']))).json.AggregationResults).toEqual([[55 + 90]]);
});

describe('rows that are sent along', () => {
  test.each(['demo:parcels', 'demo:readings', 'demo:wells', 'demo:fields_utm', 'intl:реки', 'intl:old town'])(
    'keep the ids, order, types and nulls of %s',
    async (id) => {
      await live.setRules(allow(id, { cqlFilterRead: 'zone IS NULL OR zone < 3' }));
      const request = (cql?: string) => query(copied(layerWhere(id, cql, { sortBy: 'tag DESC' })));
      // GeoServer would read the escapes of this name as Latin-1.
      const byHand = request('zone IS NULL OR zone < 3').replace(encodeURI('реки'), 'реки');
      expect((await proxied(request())).json).toEqual((await direct(byHand)).json);
      expect(wasSentAlong()).toBe(true);
    },
  );

  test.each([
    ['1.0.0', undefined],
    ['1.1.0', undefined],
    ['2.0.0', 'urn:ogc:def:crs:EPSG::4326'],
    ['1.0.0', 'EPSG:3857'],
  ])('keep their CRS, from WFS %s in %s', async (version, srsName) => {
    await live.setRules(allow('demo:fields_utm', cut));
    const features = layerWhere('demo:fields_utm', "name = 'Edge Field'", { version, srsName });
    const inDegrees = execute('gs:Reproject', { features, targetCRS: literal('EPSG:4326') });
    const { text } = await proxied(bounds(nested(inDegrees)));
    const corners = [...textsOf(text, 'LowerCorner'), ...textsOf(text, 'UpperCorner')].join(' ').split(' ');
    expect(corners.map(Number)).toEqual([11.73, 45.07, 12, 45.26].map((value) => expect.closeTo(value, 1)));
    expect(Number(corners[2])).toBeCloseTo(12, 3);
  });

  test('can be added up, also when none is left', async () => {
    const sum = (cql: string) =>
      aggregate(nested(query(layerWhere('demo:parcels', cql))), 'price', ['Sum'], 'zone');
    await live.setRules(allow('demo:parcels', cut));
    for (const cql of ['zone < 3', 'zone = 9']) {
      expect((await proxied(sum(cql))).json).toEqual((await direct(sum(`${cql} AND ${inField}`))).json);
    }
  });

  test('can come back as GML', async () => {
    await live.setRules(allow('demo:roads', { ...cut, ...hiding('demo:roads', 'owner') }));
    const { text } = await proxied(
      query(layer('demo:roads'), {}, raw('text/xml; subtype=wfs-collection/1.1')),
    );
    expect(textsOf(text, 'lanes')).toEqual(['1', '4', '2']);
    expect(textsOf(text, 'owner')).toEqual([]);
  });

  test('come from a join as WFS would give it', async () => {
    await live.setRules(allow('demo:permits', { cqlFilterRead: 'zone = 1' }));
    const features = layerWhere(undefined, 'a.code <> b.code', {
      typeNames: '(demo:permits,demo:permits)',
      version: '2.0.0',
      aliases: '(a,b)',
    });
    const { text } = await proxied(query(features));
    expect(new Set(text.match(/ROWMARK\w+/g))).toEqual(
      new Set([1, 3].map((row) => rowMarker('demo:permits', row))),
    );
    expect(live.geoserver.seen.filter(({ body }) => body.includes('http://geoserver/wfs'))).toEqual([]);
  });
});
