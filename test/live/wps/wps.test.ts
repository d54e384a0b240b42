import { setTimeout } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { upstreamBase, useLive } from '../support/index.js';
import { rasterOf } from '../wcs/support.js';
import {
  base64,
  bounds,
  complex,
  document,
  elementsOf,
  execute,
  layer,
  layerWhere,
  literal,
  nested,
  raw,
  reference,
  textsOf,
} from './requests.js';

const live = useLive(import.meta.url, {
  service: 'WPS',
  env: { FENCELINE_WPS_REFERENCES: 'https://data.example/open' },
});

const field = 'POLYGON((10 45,12 45,12 46,10 46,10 45))';
const wells = { workspace: 'demo', layer: 'wells' };
const visible = ['the_geom', 'tag', 'zone'].map((name) => ({ name, access: 'READONLY' as const }));

beforeAll(() =>
  live.addRules(
    { access: 'DENY', subfield: 'vec:Query', ...wells },
    {
      access: 'ALLOW',
      subfield: 'vec:Count',
      ...wells,
      layerDetails: { cqlFilterRead: 'zone = 1', attributes: visible },
    },
    { access: 'ALLOW', subfield: 'vec:Bounds', ...wells, layerDetails: { allowedArea: field } },
    {
      access: 'ALLOW',
      subfield: 'gs:GetFullCoverage',
      ...wells,
      layerDetails: { cqlFilterRead: 'zone = 1' },
    },
    { access: 'ALLOW', subfield: 'gs:GetFullCoverage', layer: 'ortho' },
    { access: 'ALLOW', subfield: 'vec:Centroid', ...wells, layerDetails: { cqlFilterRead: 'zone = 1' } },
    { access: 'ALLOW', subfield: 'vec:Reproject' },
    { access: 'ALLOW', subfield: 'vec:Query', layer: 'roads' },
    { access: 'ALLOW', subfield: 'geo:buffer' },
    { access: 'ALLOW', subfield: 'gs:Import' },
    { access: 'ALLOW', subfield: 'geo:absent' },
    { access: 'ALLOW', subfield: 'ras:BandSelect', layer: 'dem', layerDetails: { allowedArea: field } },
    { access: 'ALLOW', subfield: 'ras:BandSelect', layer: 'ortho' },
  ),
);

const run = (xml: string) => live.fetch('/wps', { xml });
const executed = () => live.geoserver.seen.map(({ body }) => body).filter((body) => body.includes('Execute'));

const processesIn = (xml: string) => textsOf(xml, 'Identifier').filter((id) => id.includes(':'));

test('GetCapabilities lists what the caller may run', async () => {
  const { text } = await live.fetch('/ows?service=WPS&request=GetCapabilities');
  expect(processesIn(text)).toEqual([
    'geo:buffer',
    'gs:GetFullCoverage',
    'ras:BandSelect',
    'vec:Bounds',
    'vec:Centroid',
    'vec:Count',
    'vec:Query',
    'vec:Reproject',
  ]);
  expect(text).not.toContain(upstreamBase);
});

test('DescribeProcess describes those alone', async () => {
  const describe = async (names: string) =>
    (await live.fetch(`/ows?service=WPS&request=DescribeProcess&identifier=${names}`)).text;
  expect(processesIn(await describe('geo:buffer,vec:Count'))).toEqual(['geo:buffer', 'vec:Count']);
  expect(textsOf(await describe('geo:buffer,geo:area'), 'ExceptionText')).toEqual([
    'No such process: geo:area',
  ]);
});

test("a reference through the proxy's own address is limited too", async () => {
  const href = `${live.url}/demo/ows?service=WFS&request=GetFeature&version=1.0.0&typeName=wells`;
  expect((await run(execute('vec:Count', { features: reference(href) }))).json).toBe(4);
  expect(executed().join()).not.toContain(live.url);
});

test('a chain applies the limits of all its processes', async () => {
  const chain = (features: string) =>
    bounds(nested(execute('vec:Centroid', { features }))).replace('gs:Bounds', 'vec:Bounds');
  const byHand = layerWhere('demo:wells', `zone = 1 AND INTERSECTS(the_geom, ${field})`);
  const cornersOf = ({ text }) => [...textsOf(text, 'LowerCorner'), ...textsOf(text, 'UpperCorner')];
  const expected = cornersOf(await live.direct('/wps', { xml: chain(byHand) }));
  expect(expected).toEqual(['10.25 45.2', '11.5 45.75']);
  expect(cornersOf(await run(chain(layer('demo:wells'))))).toEqual(expected);
});

const firstBand = (coverageId: string) =>
  execute(
    'ras:BandSelect',
    {
      coverage: reference('/wcs', { service: 'WCS', request: 'GetCoverage', version: '2.0.1', coverageId }),
      SampleDimensions: literal(0),
    },
    raw('image/tiff'),
  );

test('a coverage under an area is sent along, already masked', async () => {
  const { cells } = await rasterOf(await run(firstBand('demo__dem')));
  const whole = await rasterOf(await live.direct('/wps', { xml: firstBand('demo__dem') }));
  expect(cells.filter(({ values }) => !Number.isNaN(values[0]))).toEqual(
    whole.cells.filter(({ centre: [x, y] }) => x > 10 && x < 12 && y > 45 && y < 46),
  );
});

test('a coverage with no limit goes by reference', async () => {
  const { body } = await run(firstBand('demo__ortho'));
  expect(executed()[0]).toContain('href="http://geoserver/wcs?');
  expect(body).toEqual((await live.direct('/wps', { xml: firstBand('demo__ortho') })).body);
});

test('a layer with no limit may be named in a literal', async () => {
  const xml = execute('gs:GetFullCoverage', { name: literal('demo:ortho') }, raw('image/tiff'));
  const reply = await run(xml);
  expect(reply.contentType).toBe('image/tiff');
  expect(reply.body).toEqual((await live.direct('/wps', { xml })).body);
});

test('key-value pairs give what GeoServer gives', async () => {
  const params = {
    service: 'WPS',
    version: '1.0.0',
    request: 'Execute',
    identifier: 'geo:buffer',
    RawDataOutput: 'result',
    DataInputs: 'geom=POINT(0 0)@mimetype=application/wkt;distance=1',
  };
  const { text } = await live.fetch('/wps', { params });
  expect(text).toMatch(/polygon/i);
  expect(text).toBe((await live.direct('/wps', { params })).text);
});

test('a listed address is passed on', async () => {
  // GeoServer gives up at the unknown input, before it fetches anything.
  await run(execute('geo:buffer', { unknown: reference('https://data.example/open/a.json') }));
  expect(executed()[0]).toContain('href="https://data.example/open/a.json"');
});

test.each([complex, base64])(
  'inline data loses the links that GeoServer would follow (%#)',
  async (encoded) => {
    const href = `${live.geoserver.url}/bait`;
    const point = { type: 'Feature', properties: {}, geometry: { type: 'Point', coordinates: [1, 2] } };
    const json = { type: 'FeatureCollection', features: [point], links: [{ rel: 'next', href }] };
    const gml = `<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a ${href}" xmlns="urn:a">
    <gml:featureMember><a><geom><gml:Point><gml:pos>1 2</gml:pos></gml:Point></geom></a></gml:featureMember></wfs:FeatureCollection>`;
    for (const features of [
      encoded(JSON.stringify(json), 'application/json'),
      encoded(gml, 'text/xml; subtype=wfs-collection/1.1'),
    ]) {
      const reply = await run(execute('vec:Reproject', { features, forcedCRS: literal('EPSG:4326') }));
      expect(reply.json.features.map(({ geometry }) => geometry)).toEqual([point.geometry]);
    }
    const sent = executed().flatMap((xml) => textsOf(xml, 'ComplexData'));
    expect(sent.map((text) => (encoded === base64 ? atob(text) : text)).join()).not.toContain('bait');
  },
);

const buffer = (geom: string) => execute('geo:buffer', { geom });

test.each<[string, (process: string) => ReturnType<typeof run>]>([
  ['in XML', (process) => run(execute(process, { geom: complex('POINT(0 0)') }))],
  ['with a bad input', (process) => run(execute(process, { geom: complex('<!DOCTYPE a><a/>') }))],
  ['inside another', (process) => run(buffer(nested(execute(process, {}))))],
  [
    'in pairs',
    (process) => live.fetch(`/wps?service=WPS&version=1.0.0&request=Execute&identifier=${process}`),
  ],
  ['described', (process) => live.fetch(`/wps?service=WPS&request=DescribeProcess&identifier=${process}`)],
  [
    'described before a forbidden one',
    (process) => live.fetch(`/wps?service=WPS&request=DescribeProcess&identifier=${process},geo:length`),
  ],
])('an absent process is answered like a forbidden one: %s', async (_how, ask) => {
  const [absent, forbidden] = [await ask('geo:absent'), await ask('geo:area')];
  expect([absent.status, absent.text.replace('geo:absent', 'geo:area')]).toEqual([
    forbidden.status,
    forbidden.text,
  ]);
});

const query = (name: string, filter = 'INCLUDE') =>
  execute('vec:Query', { features: layer(name), filter: complex(filter) });

test.each([
  [
    'a process that no rule allows',
    execute('geo:area', { geom: complex('POINT(0 0)') }),
    'No such process: geo:area',
  ],
  ['such a process inside another', buffer(nested(execute('geo:area', {}))), 'No such process: geo:area'],
  [
    'a process allowed on a layer, without it',
    execute('vec:Count', { features: complex('{}') }),
    'No such process',
  ],
  ['a process that writes to the catalog', execute('gs:Import', {}), 'No such process: gs:Import'],
  ['a layer denied to the process', query('demo:wells'), 'demo:wells'],
  [
    'a layer denied to an outer process',
    execute('vec:Count', { features: nested(query('demo:roads')) }),
    'demo:roads',
  ],
  [
    'a limited layer named as a literal',
    execute('gs:GetFullCoverage', { name: literal('demo:wells') }),
    'is limited',
  ],
  [
    'a hidden layer named as a literal',
    execute('gs:GetFullCoverage', { name: literal('demo:dem') }),
    'no layer demo:dem',
  ],
  ['an address that is not listed', buffer(reference('https://data.example/closed')), 'not allowed'],
  [
    'a path that leaves a listed one',
    buffer(reference('https://data.example/open/../closed')),
    'not allowed',
  ],
  [
    'a name that only starts like a listed one',
    buffer(reference('https://data.example/opened')),
    'not allowed',
  ],
  [
    'another service of the upstream',
    buffer(reference('http://geoserver/wms?request=GetMap')),
    'must be a GetFeature',
  ],
  ['a DTD in inline data', buffer(complex('<!DOCTYPE a><a/>')), 'DOCTYPE is not allowed'],
  ['a DTD in base64', buffer(base64('<!DOCTYPE a><a/>', 'text/xml')), 'DOCTYPE'],
  ['a function behind a character reference', buffer(complex('<a>query&#83;ingle</a>')), 'not allowed'],
  ['JSON that is cut short', buffer(complex('{"links":[', 'application/json')), 'not valid JSON'],
  [
    'a filter that reads another layer',
    query('demo:roads', "INTERSECTS(geom, querySingle('a','b','c'))"),
    'not allowed',
  ],
])('refuses %s', async (_what, xml, message) => {
  const { text } = await live.fetch('/wps', { xml });
  expect(textsOf(text, 'ExceptionText')[0]).toContain(message);
  expect(executed()).toEqual([]);
});

/** Stores an execution, and follows it to its end. */
async function stored(process: string, inputs: Record<string, string>, output = '') {
  const form = document('storeExecuteResponse="true" status="true" lineage="true"', output);
  const accepted = await run(execute(process, inputs, form));
  const link = elementsOf(accepted.text, 'ExecuteResponse')[0].getAttribute('statusLocation');
  expect(link).toContain(`${live.url}/ows?`);
  for (let { text } = accepted; ; { text } = await live.fetch(link)) {
    expect(text).not.toMatch(/cql_filter|DataInputs|geoserver\.invalid/i);
    if (!/ProcessAccepted|ProcessStarted/.test(text)) return text;
    await setTimeout(50);
  }
}

test('a stored execution is followed through the proxy, and never tells of a rule', async () => {
  expect(textsOf(await stored('vec:Count', { features: layer('demo:wells') }), 'LiteralData')).toEqual(['4']);

  const status = await stored(
    'vec:Centroid',
    { features: layer('demo:wells') },
    'asReference="true" mimeType="application/json"',
  );
  const { json } = await live.fetch(elementsOf(status, 'Reference')[0].getAttribute('href'));
  expect(json.features.map(({ id }) => id)).toEqual(['wells.1', 'wells.3', 'wells.5', 'wells.7']);
});

test('the text of a failure is replaced', async () => {
  const features = layerWhere('demo:wells', undefined, { srsName: 'EPSG:999999' });
  for (const text of [
    (await run(execute('vec:Count', { features }))).text,
    await stored('vec:Count', { features }),
  ]) {
    expect(textsOf(text, 'ExceptionText')).toEqual([
      expect.stringMatching(/^The (process failed|map server could not)/),
    ]);
  }
});
