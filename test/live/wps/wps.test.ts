import { beforeAll, expect, test } from 'vitest';
import { firstText, sectionsOf } from '../../../src/ogc/capabilities/sections.js';
import { boundsOf } from '../../../src/geometry/positions.js';
import { useLive } from '../support/index.js';
import { rasterOf } from '../wcs/support.js';
import { complex, execute, executionId, literal, reference, useWpsMock } from './mock.js';

const mock = useWpsMock(() => live.geoserver.url);
const live = useLive(import.meta.url, {
  env: {
    get FENCELINE_UPSTREAM() {
      return mock.url;
    },
    FENCELINE_WPS_REFERENCES: 'https://data.example/open',
  },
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
      subfield: 'vec:Bounds',
      layer: 'parcels',
      layerDetails: { allowedArea: field, spatialFilterType: 'CLIP' },
    },
    { access: 'ALLOW', subfield: 'gs:Download', ...wells, layerDetails: { cqlFilterRead: 'zone = 1' } },
    { access: 'ALLOW', subfield: 'gs:Download', layer: 'roads' },
    { access: 'ALLOW', subfield: 'vec:Query', layer: 'roads' },
    { access: 'ALLOW', subfield: 'geo:buffer' },
    { access: 'ALLOW', subfield: 'gs:Import' },
    { access: 'ALLOW', subfield: 'ras:Contour', layer: 'dem', layerDetails: { allowedArea: field } },
    { access: 'ALLOW', subfield: 'ras:Contour', layer: 'ortho' },
  ),
);

const features = (name: string) =>
  reference(
    'http://geoserver/wfs',
    `<wfs:GetFeature xmlns:wfs="http://www.opengis.net/wfs" service="WFS" version="1.0.0"><wfs:Query typeName="${name}"/></wfs:GetFeature>`,
  );
const nested = (xml: string) => reference('http://geoserver/wps', xml);
const coverage = (id: string) =>
  reference(`http://geoserver/wcs?request=GetCoverage&version=2.0.1&coverageId=${id}`);
const rowsIn = (text: string) => text.match(/ROWMARK\w+/g);

/** Runs a request, and gives the one that reached the WPS. */
async function run(xml: string) {
  expect((await live.fetch('/wps', { xml })).text).toContain('ProcessAccepted');
  return mock.executed[0];
}

/** What GeoServer gives for the GetFeature inside a request. */
async function readBy(sent: string) {
  return (await live.direct('/wfs', { xml: sectionsOf(sent, 'GetFeature')[0] })).text;
}

async function wellsWhere(CQL_FILTER: string) {
  const params = {
    service: 'WFS',
    version: '1.0.0',
    request: 'GetFeature',
    typeName: 'demo:wells',
    CQL_FILTER,
  };
  return rowsIn((await live.direct('/wfs', { params })).text);
}

test.each(['GetCapabilities', 'DescribeProcess&identifier=all'])(
  '%s lists what the caller may run',
  async (request) => {
    const { text } = await live.fetch(`/ows?service=WPS&request=${request}`);
    expect(text.match(/(?<=Identifier>)\w+:\w+/g)).toEqual([
      'geo:buffer',
      'vec:Bounds',
      'vec:Count',
      'vec:Query',
      'ras:Contour',
      'gs:Download',
    ]);
    expect(text).not.toContain(mock.url);
  },
);

test("a layer reaches a process under that process's filter and attributes", async () => {
  const text = await readBy(await run(execute('vec:Count', { features: features('demo:wells') })));
  expect(rowsIn(text)).toEqual(await wellsWhere('zone = 1'));
  expect(text).not.toContain('HUSHMARK');
});

test("a reference through the proxy's own address is limited too", async () => {
  const href = `${live.url}/demo/ows?service=WFS&request=GetFeature&version=1.0.0&typeName=wells`;
  const sent = await run(execute('vec:Count', { features: reference(href) }));
  expect(sent).not.toContain(live.url);
  expect(rowsIn(await readBy(sent))).toEqual(await wellsWhere('zone = 1'));
});

test('a chain applies the limits of all its processes', async () => {
  const inner = execute('vec:Count', { features: features('demo:wells') });
  const text = await readBy(await run(execute('vec:Bounds', { features: nested(inner) })));
  expect(rowsIn(text)).toEqual(await wellsWhere(`zone = 1 AND INTERSECTS(the_geom, ${field})`));
});

test('clipped features are sent along, already cut', async () => {
  const sent = await run(execute('vec:Bounds', { features: features('demo:parcels') }));
  const geometries = JSON.parse(firstText(sent, 'ComplexData')!).features.map(({ geometry }) => geometry);
  const [west, south, east, north] = boundsOf({ type: 'GeometryCollection', geometries })!;
  expect([west >= 10, south >= 45, east <= 12, north <= 46]).toEqual([true, true, true, true]);
  expect(sent).not.toContain('Reference');
});

test('a coverage under an area is sent along, already masked; another goes by reference', async () => {
  const sent = await run(execute('ras:Contour', { data: coverage('demo__dem'), other: coverage('ortho') }));
  const body = Buffer.from(firstText(sent, 'ComplexData')!, 'base64');
  const { cells } = await rasterOf({ body, contentType: 'image/tiff' });
  expect(cells.filter(({ values }) => !Number.isNaN(values[0]))).toHaveLength(40 * 20);
  expect(sent).toMatch(/href="http:\/\/geoserver\/wcs\?[^"]*COVERAGEID=demo__ortho/);
});

test('key-value pairs become the same document', async () => {
  const params = { service: 'WPS', request: 'Execute', identifier: 'geo:buffer', RawDataOutput: 'result' };
  await live.fetch('/wps', {
    params: { ...params, DataInputs: 'geom=POINT(0 0)@mimetype=application/wkt;distance=1' },
  });
  expect(mock.executed[0]).toMatch(
    /<wps:ComplexData mimeType="application\/wkt">POINT\(0 0\)<.*<wps:LiteralData>1<.*RawDataOutput/,
  );
});

test('a listed address, and a layer with no limits named as a literal, are passed on', async () => {
  const sent = await run(
    execute('gs:Download', {
      layerName: literal('roads'),
      ROI: reference('https://data.example/open/a.json'),
    }),
  );
  expect(sent).toMatch(/>demo:roads<.*href="https:\/\/data.example\/open\/a.json"/);
});

const buffer = (geom: string) => execute('geo:buffer', { geom });
const query = (name: string, filter = 'INCLUDE') =>
  execute('vec:Query', { features: features(name), filter: complex(filter) });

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
    execute('gs:Download', { layerName: literal('demo:wells') }),
    'is limited',
  ],
  [
    'a hidden layer named as a literal',
    execute('gs:Download', { layerName: literal('demo:dem') }),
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
  [
    'a filter that reads another layer',
    query('demo:roads', "INTERSECTS(geom, querySingle('a','b','c'))"),
    'not allowed',
  ],
])('refuses %s', async (_what, xml, message) => {
  const { text } = await live.fetch('/wps', { xml });
  expect(firstText(text, 'ExceptionText')).toContain(message);
  expect(mock.executed).toEqual([]);
});

test('a stored execution is followed through the proxy, and never tells of a rule', async () => {
  const form =
    '<wps:ResponseForm><wps:ResponseDocument storeExecuteResponse="true" lineage="true"/></wps:ResponseForm>';
  const accepted = await live.fetch('/wps', {
    xml: execute('vec:Count', { features: features('demo:wells') }, form),
  });
  expect(mock.executed[0]).not.toContain('lineage');
  const link = /statusLocation="([^"]*)"/.exec(accepted.text)![1].replaceAll('&amp;', '&');
  expect(link).toBe(`${live.url}/ows?service=WPS&request=GetExecutionStatus&executionId=${executionId}`);
  expect(firstText((await live.fetch(link)).text, 'ExceptionText')).toBe('The process failed');
});
