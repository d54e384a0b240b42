import { describe, expect, test } from 'vitest';
import { boxes, ownerMarkerPrefix, upstreamBase, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { areaOf, featuresIn, getFeature, hiding, idsIn, refusalIn, versions } from './support.js';

const live = useLive(import.meta.url);
const inField = (geometry = 'geom') => `INTERSECTS(${geometry}, ${areaOf(boxes.field)})`;
const limited = (id: string) =>
  allow(id, { ...hiding(id, 'owner'), cqlFilterRead: 'zone <> 2', allowedArea: areaOf(boxes.field) });
const formats = [undefined, 'GML2', 'gml3', 'gml32', 'application/json', 'csv'];
const cases = versions.flatMap((version) => formats.map((outputFormat) => ({ version, outputFormat })));

test.each(cases)('passes an unlimited $version $outputFormat answer as it is', async (params) => {
  await live.setRules(allow('demo:roads'));
  const request = getFeature('demo:roads', params);
  const [proxied, direct] = [await live.fetch('/wfs', request), await live.direct('/wfs', request)];
  expect(proxied.text).toBe(direct.text.replaceAll(upstreamBase, live.url));
  expect(proxied.contentType).toBe(direct.contentType);
});

describe.each(['demo:parcels', 'demo:permits', 'demo:wells', 'demo:fields_utm'])(
  '%s under a filter, an area and a hidden attribute',
  (id) => {
    test.each(cases.filter((_, index) => index % 6 === 0 || index > 12))(
      'equals the filter by hand in $version $outputFormat',
      async (params) => {
        await live.setRules(limited(id));
        const cql_filter = `zone <> 2 AND ${inField(id === 'demo:wells' ? 'the_geom' : 'geom')}`;
        const proxied = await live.fetch('/wfs', getFeature(id, params));
        const expected = featuresIn(await live.direct('/wfs', getFeature(id, { ...params, cql_filter })));
        for (const { values } of expected) delete values.owner;
        expect(expected.length).toBeGreaterThan(0);
        expect(featuresIn(proxied)).toEqual(expected);
        expect(proxied.text).not.toMatch(/owner|HUSHMARK|INTERSECTS|geoserver\.invalid/);
      },
    );
  },
);

const fes = (body: string) =>
  `<Filter xmlns="http://www.opengis.net/fes/2.0" xmlns:gml="http://www.opengis.net/gml/3.2">${body}</Filter>`;
const equalTo = (name: string, value: string) =>
  `<PropertyIsEqualTo><ValueReference>${name}</ValueReference><Literal>${value}</Literal></PropertyIsEqualTo>`;

test.each([
  { params: { bbox: '45.5,10,46,11' }, ids: [1, 3, 6] },
  { params: { bbox: '10,45.5,11,46', version: '1.0.0' }, ids: [1, 3, 6] },
  { params: { bbox: '10,45.5,11,46,EPSG:4326' }, ids: [1, 3, 6] },
  { params: { bbox: '45.5,10,46,11,urn:x-ogc:def:crs:EPSG::4326', version: '1.1.0' }, ids: [1, 3, 6] },
  { params: { cql_filter: "zone = 2 OR landuse = 'farm'" }, ids: [1] },
  { params: { filter: fes(equalTo('demo:landuse', 'forest')) }, ids: [6] },
  { params: { featureId: 'parcels.1,parcels.2,parcels.9' }, ids: [1] },
  { params: { resourceId: 'parcels.3,parcels.2', typeName: undefined }, ids: [3] },
  { params: { typeName: 'parcels', sortBy: 'price DESC', count: 2 }, ids: [3, 6] },
  {
    params: { typeName: 'x:parcels', namespaces: 'xmlns(x,http://fenceline.example/demo)', count: 1 },
    ids: [1],
  },
  {
    params: { version: '1.1.0', propertyName: '*', sortBy: 'price', maxFeatures: 1, startIndex: 1 },
    ids: [5],
  },
])('selects $params within the limits', async ({ params, ids }) => {
  await live.setRules(limited('demo:parcels'));
  expect(idsIn(await live.fetch('/wfs', getFeature('demo:parcels', params)))).toEqual(
    ids.map((id) => `parcels.${id}`),
  );
});

test('keeps an id from escaping the rule on a shapefile', async () => {
  await live.setRules(limited('demo:wells'));
  const reply = await live.fetch(
    '/wfs',
    getFeature('demo:wells', { version: '1.0.0', featureId: 'wells.1,wells.2,wells.7' }),
  );
  expect(idsIn(reply)).toEqual(['wells.1']);
});

test.each([
  { version: '1.0.0', uri: 'wfs', key: 'typeName' },
  { version: '1.1.0', uri: 'wfs', key: 'typeName' },
  { version: '2.0.0', uri: 'wfs/2.0', key: 'typenames' },
])('reads XML in $version, with a CRS for each query', async ({ version, uri, key }) => {
  await live.setRules(limited('demo:parcels'), limited('demo:permits'));
  const xml = `<GetFeature xmlns="http://www.opengis.net/${uri}" xmlns:d="http://fenceline.example/demo" service="WFS" version="${version}">
    <Query ${key}="d:parcels"><PropertyName>d:zone</PropertyName>${fes(equalTo('landuse', 'farm'))}</Query>
    <Query ${key}="d:permits" srsName="${version === '1.0.0' ? 'EPSG:4326' : 'EPSG:3857'}"/></GetFeature>`;
  const reply = await live.fetch('/wfs', { xml });
  expect(idsIn(reply)).toEqual(['parcels.1', 'permits.1', 'permits.3']);
  expect(featuresIn(reply)[0]?.values).toEqual({ zone: '1' });
  expect(reply.text).not.toContain(ownerMarkerPrefix);
});

test.each([
  { version: '1.1.0', typeName: 'demo:roads,demo:permits,other:wells' },
  { version: '2.0.0', typeNames: '(demo:roads)(demo:permits)(other:wells)' },
  { version: '2.0.0', typeNames: 'demo:roads,demo:permits,other:wells', outputFormat: 'json' },
])('gives each of several types its own limits: $version $outputFormat', async (params) => {
  await live.setRules(
    allow('demo:roads'),
    limited('demo:permits'),
    allow('other:wells', { cqlFilterRead: 'zone = 2' }),
  );
  const features = featuresIn(await live.fetch('/wfs', getFeature('', params)));
  expect(features.map(({ id, values }) => `${id}${'owner' in values ? '+' : ''}`).join(' ')).toBe(
    'roads.1+ roads.2+ roads.3+ roads.4+ roads.5+ permits.1 permits.3 wells.2+',
  );
});

test.each([undefined, 'json'])('limits namesakes in two workspaces apart in %s', async (outputFormat) => {
  await live.setRules(limited('demo:wells'), allow('other:wells', { cqlFilterRead: 'zone = 2' }));
  const { text } = await live.fetch(
    '/wfs',
    getFeature('demo:wells,other:wells', { version: '1.1.0', outputFormat }),
  );
  expect(text.match(/HUSHMARK\w+/g)).toEqual(['HUSHMARK_other_wells_02']);
});

describe('paging and counts', () => {
  const nextOf = (text: string) =>
    /next="([^"]*)"|"rel":"next","href":"([^"]*)"/.exec(text)?.slice(1).join('').replaceAll('&amp;', '&');
  const xml = `<GetFeature xmlns="http://www.opengis.net/wfs/2.0" service="WFS" version="2.0.0" count="2" startIndex="0">
    <Query typeNames="demo:parcels">${fes(`<Not>${equalTo('landuse', 'urban')}</Not>`)}</Query></GetFeature>`;
  const kvp = { count: 2, startIndex: 0, cql_filter: "landuse <> 'urban'" };

  test.each([
    { how: 'GML', request: getFeature('demo:parcels', kvp) },
    { how: 'GeoJSON', request: getFeature('demo:parcels', { ...kvp, outputFormat: 'json' }) },
    { how: 'XML', request: { xml } },
  ])('follows the links of $how to the end, and they hold nothing of the rule', async ({ request }) => {
    await live.setRules(limited('demo:parcels'));
    const ids: string[] = [];
    for (let page = await live.fetch('/demo/wfs', request); ;) {
      ids.push(...idsIn(page));
      expect(page.text).not.toMatch(/INTERSECTS|POLYGON|zone%20|PROPERTYNAME/);
      const next = nextOf(page.text);
      if (!next) break;
      expect(next).toContain(`${live.url}/demo/wfs?`);
      page = await live.fetch(next);
    }
    expect(ids.sort()).toEqual(['parcels.1', 'parcels.5', 'parcels.6', 'parcels.8']);
  });

  test.each([
    ['1.1.0', 'numberOfFeatures="5"'],
    ['2.0.0', 'numberMatched="5"'],
  ])('counts only permitted rows in %s', async (version, count) => {
    await live.setRules(limited('demo:parcels'));
    const { text } = await live.fetch(
      '/wfs',
      getFeature('demo:parcels', { version, resultType: 'hits', outputFormat: 'json' }),
    );
    expect(text).toContain(count);
    expect(text).not.toMatch(/INTERSECTS|geoserver\.invalid/);
  });

  test.each(
    ['demo:parcels', 'demo:wells', 'demo:permits'].flatMap((id) => versions.map((version) => [id, version])),
  )('bounds %s in %s by the permitted rows', async (id, version) => {
    await live.setRules(allow(id, { allowedArea: areaOf([10.15, 45.65, 10.3, 45.78]) }));
    const { text } = await live.fetch('/wfs', getFeature(id, { version }));
    expect(text.replace(/timeStamp="[^"]*"|https?:[^" ]*/g, '')).not.toMatch(/\b(?:44|46|9)\.\d/);
  });
});

describe('one feature, and one property', () => {
  const byId = (id: string, outputFormat?: string) =>
    getFeature('', { storedQuery_id: 'urn:ogc:def:query:OGC-WFS::GetFeatureById', id, outputFormat });
  const values = (valueReference: string, more = {}) =>
    getFeature('demo:permits', { request: 'GetPropertyValue', valueReference, ...more });

  test('GetFeatureById gives the bare feature, and a hidden one is as absent as any', async () => {
    await live.setRules(limited('demo:permits'));
    const reply = await live.fetch('/wfs', byId('permits.1'));
    expect(reply.text).toMatch(/^<\?xml[^>]*><demo:permits /);
    expect(featuresIn(reply)[0]?.values).toEqual({
      name: 'North Plot',
      zone: '1',
      tag: expect.any(String),
      code: 'P-1',
    });
    expect(refusalIn(await live.fetch('/wfs', byId('permits.2')))).toEqual(
      refusalIn(await live.direct('/wfs', byId('permits.99'))),
    );
    expect(idsIn(await live.fetch('/wfs', byId('permits.2', 'json')))).toEqual([]);
  });

  test.each([
    ['name', {}, ['<demo:name>North Plot</demo:name>', '<demo:name>Edge Plot</demo:name>']],
    ['demo:code', { startIndex: 1 }, ['<demo:code>P-3</demo:code>']],
    ['@gml:id', { count: 1 }, ['<gml:identifier>permits.1</gml:identifier>']],
  ])('GetPropertyValue of %s', async (reference, more, expected) => {
    await live.setRules(limited('demo:permits'));
    const { text } = await live.fetch('/wfs', values(reference, more));
    expect([...text.matchAll(/<wfs:member>(.*?)<\/wfs:member>/g)].map((match) => match[1])).toEqual(expected);
    expect(text.trimEnd()).toMatch(/<\/wfs:ValueCollection>$/);
  });
});

describe('a hidden attribute', () => {
  test.each([
    { propertyName: 'zone,X' },
    { sortBy: 'demo:X D' },
    { cql_filter: 'strLength(X) > 3 OR zone = 1' },
    { filter: fes(equalTo('zz:X[1]', 'a')) },
    { outputFormat: 'json', format_options: 'id_policy:X' },
    { request: 'GetPropertyValue', valueReference: 'X' },
  ])('is answered like an unknown one in %j', async (params) => {
    await live.setRules(limited('demo:permits'));
    const ask = async (name: string) => {
      const named = JSON.parse(JSON.stringify(params).replace(/\bX\b/, name));
      const refusal = refusalIn(await live.fetch('/wfs', getFeature('demo:permits', named)));
      return { ...refusal, text: refusal.text.replace(name, 'X') };
    };
    expect(await ask('owner')).toEqual(await ask('ownez'));
  });

  test.each(formats)('geometry leaves no coordinate in %s, and cannot be searched', async (outputFormat) => {
    await live.setRules(
      allow('demo:permits', { ...hiding('demo:permits', 'geom'), allowedArea: areaOf(boxes.a) }),
    );
    const reply = await live.fetch('/wfs', getFeature('demo:permits', { outputFormat }));
    expect(idsIn(reply)).toEqual(['permits.1']);
    expect(reply.text).not.toMatch(/45\.[68]|geom\b(?!etry)/);
    expect(
      refusalIn(await live.fetch('/wfs', getFeature('demo:permits', { bbox: '45,10,46,11' }))).status,
    ).toBe(400);
  });

  test.each([undefined, 'json', 'csv'])('list of one NONE hides every column in %s', async (outputFormat) => {
    await live.setRules(allow('demo:permits', { attributes: [{ name: 'owner', access: 'NONE' }] }));
    const features = featuresIn(await live.fetch('/wfs', getFeature('demo:permits', { outputFormat })));
    expect(features).toEqual([1, 2, 3, 4].map((id) => ({ id: `permits.${id}`, values: {} })));
  });
});

test.each([
  { id: 'intl:реки', hidden: 'название', kept: 'flow.rate', formats: [undefined, 'json', 'csv'] },
  { id: 'intl:реки', hidden: 'flow.rate', kept: 'название', formats: [undefined, 'json', 'csv'] },
  { id: 'intl:old town', hidden: 'owner', kept: 'plot code', formats: ['json', 'csv'], sorted: 'zone' },
  { id: 'intl:sites.v2', hidden: 'owner', kept: 'zone', formats: [undefined, 'json'] },
])('hides $hidden of $id, and keeps $kept', async ({ id, hidden, kept, formats, sorted = kept }) => {
  await live.setRules(allow(id, hiding(id, hidden)));
  for (const outputFormat of formats) {
    const [first] = featuresIn(
      await live.fetch('/wfs', getFeature(id, { outputFormat, sortBy: `${sorted} DESC` })),
    );
    expect(Object.keys(first!.values).sort()).toContain(kept);
    expect(first!.values).not.toHaveProperty([hidden]);
  }
});
