import { once } from 'node:events';
import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { limits } from '../../src/limits.js';
import { call } from '../live/support/call.js';
import { basic, serveProcess } from '../support/fenceline-process.js';
import {
  featuresWhere,
  listOf,
  mapOfLayers,
  mapWhere,
  wfsXml,
  xmlEquals,
  xmlFilter,
  xmlIntersects,
} from '../support/large-inputs.js';
import { circle } from '../support/shapes.js';
import { getMapPath, syntheticGeoServer, tile } from '../support/synthetic-geoserver.js';

/** As docs/reference/configuration.md gives it. */
const heapMegabytes = 1024;

/** Both processes stall for long on a slow machine, which no timer may take for a failure. */
const patience = 600_000;
vi.setConfig({ testTimeout: patience });

const synthetic = syntheticGeoServer(limits.layers + 1);
const upstream = createServer(
  { maxHeaderSize: 1e6, keepAliveTimeout: patience, headersTimeout: 0, requestTimeout: 0 },
  async (request, response) => {
    const body = await text(request);
    if (!/service=WCS/i.test(request.url)) return synthetic(request, response, body);
    const megabyte = Buffer.alloc(2 ** 20, ' ');
    response.writeHead(200, { 'content-type': 'text/xml' });
    Readable.from(Array(limits.bufferedBytes / megabyte.length + 1).fill(megabyte)).pipe(response);
  },
);

let fenceline;
beforeAll(() => once(upstream.listen(0, '127.0.0.1'), 'listening'));
beforeEach(async () => {
  if (fenceline?.child.exitCode === null && !fenceline.child.signalCode) return;
  fenceline = await serveProcess({
    NODE_OPTIONS: `--max-old-space-size=${heapMegabytes}`,
    FENCELINE_UPSTREAM: `http://127.0.0.1:${upstream.address().port}/geoserver`,
    FENCELINE_DATABASE: ':memory:',
    FENCELINE_AUDIT: 'off',
    FENCELINE_UPSTREAM_TIMEOUT: `${patience}ms`,
    FENCELINE_UPSTREAM_HEALTH_INTERVAL: '1h',
    FENCELINE_CATALOG_REFRESH: '1h',
  });
  const allowedArea = 'POLYGON ((5 40, 15 40, 15 50, 5 50, 5 40))';
  await fenceline.addRules([{ access: 'LIMIT', limits: { allowedArea } }, { access: 'ALLOW' }]);
});
afterAll(async () => {
  await fenceline?.stop();
  upstream.close().closeAllConnections();
});

const send = ({ path, ...options }) =>
  path.startsWith('/geoserver/')
    ? call(fenceline.proxyUrl, path, options)
    : call(fenceline.adminUrl, path, {
        ...options,
        headers: { ...options.headers, authorization: basic('admin') },
      });

const expectServing = async () => expect((await send({ path: getMapPath() })).body.equals(tile)).toBe(true);

const admin = (body: string) => ({ path: '/rest/geofence/rules', body });
/** The rest of the body never comes, so the answer shows that it is not waited for. */
function announced(path: string, size: number) {
  const body = new PassThrough();
  body.write('<');
  return { path, body, headers: { 'content-length': String(size) } };
}
const ruleWith = (layerDetails: object) =>
  admin(JSON.stringify({ Rule: { access: 'ALLOW', workspace: 'big', layer: 'layer1', layerDetails } }));
const nested = (depth: number, open: string, core: string, close: string) =>
  open.repeat(depth) + core + close.repeat(depth);
const wktRing = (vertices: number) => `POLYGON((${'1 1,'.repeat(vertices - 1)}1 1))`;
const gmlLine = (content: string) => xmlFilter(xmlIntersects(`<gml:LineString>${content}</gml:LineString>`));
const largeMap = (pixels: number, bbox: string) => ({
  path: getMapPath('big:layer0', bbox).replace('WIDTH=256', `WIDTH=${Math.ceil(pixels / 256)}`),
});

/** For each limit, the ways to make a request of a size. */
const requests: Record<keyof typeof limits, Record<string, (size: number) => object>> = {
  urlBytes: {
    'a query': (size) => ({ path: `${getMapPath()}&x=${'a'.repeat(size)}` }),
    'a header': (size) => ({ path: getMapPath(), headers: { cookie: 'a'.repeat(size) } }),
    'an admin query': (size) => ({ path: `/rest/geofence/rules?layer=${'a'.repeat(size)}` }),
  },
  parameters: {
    'a query': (size) => ({ path: getMapPath() + listOf(size, (index) => `&p${index}=1`) }),
    'a form': (size) => mapWhere(`INCLUDE${'&a=1'.repeat(size * 10_000)}`),
  },
  parameterLength: {
    'sort keys': (size) => featuresWhere(`&sortBy=${'a'.repeat(size)}`),
    'type names in XML': (size) => wfsXml('GetFeature', `<Query typeNames="${'a'.repeat(size)}"/>`),
    'a filter that feature types share': (size) => ({
      path: '/geoserver/wfs',
      body: `request=GetFeature&version=1.1.0&typeName=big:layer0,big:layer1&cql_filter=label='${'a'.repeat(size / 2)}'`,
    }),
    'ids that the layers of a map share': (size) => ({
      ...mapOfLayers(2),
      body: `featureId=${'a'.repeat(size / 2 + 1)}`,
    }),
  },
  ogcBodyBytes: {
    'a body of stated length': (size) => announced('/geoserver/wfs', size),
    'a body in chunks': (size) => ({
      path: '/geoserver/wfs',
      body: Readable.from([Buffer.alloc(size, 'a')]),
    }),
  },
  xmlElements: {
    'a body': (size) => wfsXml('GetFeature', '<a/>'.repeat(size)),
    'an element of many attributes': (size) =>
      wfsXml('GetFeature', `<a${listOf(size, (index) => ` a${index}=""`)}/>`),
    'a FILTER parameter': (size) => mapWhere(`&filter=<Filter>${'<a/>'.repeat(size)}</Filter>`),
    'a style': (size) =>
      mapWhere(`&sld_body=<StyledLayerDescriptor>${'<a/>'.repeat(size)}</StyledLayerDescriptor>`),
  },
  xmlDepth: {
    'a body': (size) => wfsXml('GetFeature', nested(size, '<a>', '', '</a>')),
    'an admin body in XML': (size) => admin(nested(size, '<a>', '', '</a>')),
    'an admin body in JSON': (size) => admin(nested(size, '[', '', ']')),
  },
  filterDepth: {
    ECQL: (size) => mapWhere(nested(size, 'NOT (', 'zone = 1', ')')),
    XML: (size) =>
      xmlFilter(
        nested(Math.ceil(size / 2), `<fes:Not><fes:Or>${xmlEquals(1)}`, xmlEquals(2), '</fes:Or></fes:Not>'),
      ),
    'a rule': (size) => ruleWith({ cqlFilterRead: nested(size, 'NOT (', 'zone = 1', ')') }),
  },
  filterTokens: {
    ECQL: (size) => featuresWhere(`zone IN (1${',1'.repeat(size / 2)})`),
  },
  vertices: {
    WKT: (size) => mapWhere(`INTERSECTS(geom, ${wktRing(size)})`),
    GML: (size) => gmlLine(`<gml:posList>${'1 1 '.repeat(size)}</gml:posList>`),
    'a body full of gml:posList': () => gmlLine(`<gml:posList>${'1 1 '.repeat(8e6)}</gml:posList>`),
    'a body full of gml:coordinates': () =>
      gmlLine(`<gml:coordinates>${'1,1 '.repeat(8e6)}</gml:coordinates>`),
    'an area': (size) => ruleWith({ allowedArea: wktRing(size) }),
  },
  layers: {
    'a map': mapOfLayers,
    'feature types': (size) =>
      wfsXml(
        'GetFeature',
        listOf(size, (index) => `<Query typeNames="big:layer${index}"/>`),
      ),
  },
  editedFeatures: {
    inserts: (size) => wfsXml('Transaction', `<Insert>${'<big:layer0/>'.repeat(size)}</Insert>`),
  },
  imagePixels: {
    'a map across the edge of an area': (size) => largeMap(size, '0,45,10,46'),
    'a blank map': (size) => largeMap(size, '0,45,1,46'),
  },
  bufferedBytes: {
    capabilities: () => ({ path: '/geoserver/wcs?service=WCS&request=GetCapabilities' }),
  },
  adminBodyBytes: {
    'a body': (size) => announced('/rest/geofence/rules', size),
  },
  adminValues: {
    JSON: (size) => admin(`[${'1,'.repeat(size)}1]`),
    XML: (size) => admin(`<Rule>${'<a/>'.repeat(size)}</Rule>`),
  },
};

describe.each(Object.keys(limits))('past %s', (name) => {
  test.each(Object.entries(requests[name]))(
    '%s is refused by that number, and serving goes on',
    async (_, request) => {
      const reply = await send(request(limits[name] + 1));
      expect(reply.text.slice(0, 2000)).toMatch(
        new RegExp(`(limit of|at most|more than) ${limits[name]}\\b`),
      );
      await expectServing();
    },
  );
});

const room = limits.ogcBodyBytes - 1000;
const filling = (item: string, size = room) => item.repeat(size / item.length);
const listFilling = (item: string) => filling(item, limits.parameterLength - 10);

test.each(
  Object.entries({
    'namespace declarations': () => wfsXml('GetFeature', '<a xmlns:b="c"/>'.repeat(limits.xmlElements - 10)),
    'scraps of text': () => wfsXml('GetFeature', filling('a<?b?>')),
    entities: () => wfsXml('GetFeature', filling('&lt;')),
    'numbers in one position': () => gmlLine(`<gml:pos>${filling('1 ')}</gml:pos>`),
    'large geometries': () =>
      mapWhere(listOf(2, () => `INTERSECTS(geom, ${circle([10, 45], 4, 700_000)})`, ' OR ')),
    'long filters': () =>
      mapWhere(listOf(32, () => `zone IN (1${',1'.repeat(limits.filterTokens / 2 - 9)})`, ';')),
    'a text to quote': () => featuresWhere(`label = '${filling('<')}'`),
    'property names': () => featuresWhere(`&propertyName=${listFilling('a,')}a`),
    'sort keys': () => featuresWhere(`&sortBy=${listFilling('zone,')}zone`),
    'feature ids': () => featuresWhere(`&featureId=${listFilling('1,')}1`),
    'format options': () => mapWhere(`&format_options=${listFilling('a:1;')}`),
    quotes: () => featuresWhere(`label = '${filling("a''")}'`),
    'plus signs': () => featuresWhere(filling('a+')),
    'percent signs': () => featuresWhere(filling('%E9 ')),
  }),
)('a body filled with %s is answered, and serving goes on', async (_, request) => {
  const reply = await send(request());
  expect(reply.status, reply.text.slice(0, 1000)).toBeLessThan(500);
  expect(reply.text.slice(0, 2000)).not.toContain('could not be checked');
  await expectServing();
});
