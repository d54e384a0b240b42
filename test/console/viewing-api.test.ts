import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { basic, mapUrl, useSite } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'fenceline-console-'));
const auditFile = join(folder, 'audit.log');
afterAll(() => rmSync(folder, { recursive: true }));
const site = useSite({ shared: true, settings: { FENCELINE_AUDIT: 'on', FENCELINE_AUDIT_FILE: auditFile } });

describe('view as', () => {
  test.each(['surveyor', 'ranger', 'farmer', 'assessor'])(
    'gives the very bytes that %s gets from the proxy',
    async (user) => {
      const url = mapUrl('island:map');
      const direct = await fetch(`${site.proxyUrl}/geoserver${url}`, {
        headers: { authorization: basic(user, 'demo') },
      });
      const viewed = await site.api('POST', 'view-as', { user, url });
      expect(viewed.headers['content-type']).toBe('image/png');
      expect(viewed.bytes.equals(Buffer.from(await direct.arrayBuffer()))).toBe(true);
    },
  );

  test('hands on documents as inert downloads', async () => {
    const { headers, bytes } = await site.api('POST', 'view-as', {
      url: '/wms?service=WMS&request=GetCapabilities',
    });
    expect(headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment',
      'content-security-policy': "default-src 'none'; sandbox",
      'x-content-type-options': 'nosniff',
      'x-viewed-type': expect.stringContaining('xml'),
    });
    expect(String(bytes)).toContain('island:roads');
    expect(String(bytes)).not.toContain('island:parcels');
  });

  test.each([
    '/wfs?service=WFS&version=1.0.0&request=Transaction&operation=Delete&typeName=island:parcels',
    '/rest/layers',
  ])('refuses %s', async (url) => {
    const { status, headers } = await site.api('POST', 'view-as', { user: 'planner', url });
    expect([status, headers['x-viewed-status']]).toEqual([200, '400']);
  });

  test('is audited with both names, and is no denial', async () => {
    await site.api('POST', 'view-as', {
      user: 'kim',
      roles: ['SURVEY'],
      ip: '10.1.2.3',
      date: '2030-01-01',
      url: mapUrl('island:cables'),
    });
    const lines = () =>
      readFileSync(auditFile, 'utf8')
        .split('\n')
        .filter((line) => line.includes('"kim"'))
        .map((line) => JSON.parse(line));
    await expect.poll(lines, { timeout: 30_000 }).toMatchObject([
      {
        user: 'kim',
        viewedBy: 'admin',
        viewedAs: { roles: ['SURVEY'], ip: '10.1.2.3', date: '2030-01-01' },
        ip: '127.0.0.1',
        request: 'GetMap',
        decision: 'deny',
      },
    ]);
    expect((await site.api('GET', 'denials')).json.denials.filter(({ user }) => user === 'kim')).toEqual([]);
  });
});

test('the catalog lists and describes layers and groups', async () => {
  const { json } = await site.api('POST', 'catalog/refresh');
  expect(json).toEqual((await site.api('GET', 'catalog')).json);
  expect(json.layers).toContainEqual({
    kind: 'group',
    workspace: 'island',
    name: 'map',
    qualifiedName: 'island:map',
    mode: expect.any(String),
  });
  expect((await site.api('GET', 'catalog/layer?name=island:parcels')).json).toMatchObject({
    bounds: [12.9, 39.25, 14.1, 39.95],
    attributes: expect.arrayContaining([{ name: 'owner', type: 'string' }]),
    styles: expect.arrayContaining(['land_price']),
  });
  expect((await site.api('GET', 'catalog/layer?name=island:map')).json.bounds).toEqual([
    12.9, 39.25, 14.1, 39.95,
  ]);
  expect((await site.api('GET', 'catalog/layer?name=none')).status).toBe(404);
});

test.each([
  ["label = 'Northwick'", 'island:towns', { matched: 1, total: 5 }],
  ['label =\n = 1', 'island:towns', { error: expect.any(String), position: { line: 2, column: 2 } }],
  ['lable = 1', 'island:towns', { error: expect.stringContaining('lable') }],
  ['a = 1', 'unpublished', { uncounted: expect.any(String) }],
])('checks the filter %j on %s', async (cql, layer, answer) => {
  expect((await site.api('POST', 'filters/check', { cql, layer })).json).toEqual(answer);
});

describe('areas', () => {
  const ring = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 0],
  ];
  const polygon = { type: 'Polygon', coordinates: [ring] };
  const convert = async (text, more = {}) =>
    (
      await site.api('POST', 'areas/convert', {
        text: typeof text === 'string' ? text : JSON.stringify(text),
        ...more,
      })
    ).json;

  test.each([
    'polygon((0 0,1 0,1 1,0 0))',
    polygon,
    {
      type: 'Polygon',
      coordinates: [
        [
          [0, 0, 5],
          [1, 0, 5],
          [1, 1, 5],
        ],
      ],
    },
    {
      type: 'FeatureCollection',
      features: [
        { type: 'Feature', geometry: polygon },
        { type: 'Feature', geometry: null },
      ],
    },
  ])('are read from %j', async (text) => {
    expect((await convert(text)).ewkt.replaceAll(', ', ',').replace(' (', '(')).toBe(
      'SRID=4326;MULTIPOLYGON(((0 0,1 0,1 1,0 0)))',
    );
  });

  test('keep their CRS, and are drawn in longitude and latitude', async () => {
    const coordinates = [ring.map(([x, y]) => [500_000 + x * 1000, y * 1000])];
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::32632' } };
    for (const area of [
      await convert({ type: 'Polygon', coordinates, crs }),
      await convert({ type: 'Polygon', coordinates }, { srid: 32632 }),
    ]) {
      expect(area.ewkt).toMatch(/^SRID=32632;/);
      expect(area.geometry.coordinates[0][0]).toContainEqual([expect.closeTo(9), expect.closeTo(0)]);
    }
    expect((await convert(polygon, { toSrid: 3857 })).ewkt).toMatch(/^SRID=3857;.*111319\.49/);
  });

  test.each([
    ['POINT (1 2)', /no polygon/],
    ['{"type": ', /not JSON/],
    [{ type: 'Polygon', coordinates: [[1, 2]] }, /not the GeoJSON/],
    ['POLYGON ((0 0, 500000 0, 1 1, 0 0))', /outside the range/],
    ['POLYGON ((0 0, 1 1, 2 2, 0 0))', /no ground/],
  ])('are refused for %j', async (text, message) => {
    expect(await convert(text)).toEqual({ error: 'Bad Request', message: expect.stringMatching(message) });
  });

  test('can be features, found by name or by place', async () => {
    const find = async (query) =>
      (await site.api('GET', `areas/features?${new URLSearchParams(query)}`)).json;
    const { features } = await find({ layer: 'island:districts', search: 'NORTH' });
    expect(features).toEqual([
      {
        id: expect.any(String),
        label: expect.stringMatching(/north/i),
        ewkt: expect.stringMatching(/^SRID=4326;/),
      },
    ]);
    expect((await find({ layer: 'island:districts', lon: 13.5, lat: 39.85 })).features).toEqual(features);
    expect((await find({ layer: 'island:districts', search: "%'" })).features).toEqual([]);
    expect((await find({ layer: 'island:wells' })).message).toMatch(/needs polygons/);
  });
});

test('the matrix decides a window of layers for a window of groups', async () => {
  const { json } = await site.api('GET', 'matrix?filter=parcels');
  const cells = json.callers.map(({ kind, role }, at) => [
    role ?? kind,
    Object.values(json.rows[0].cells[at]).flat().join(' '),
  ]);
  expect(Object.fromEntries(cells)).toEqual({
    anonymous: 'deny',
    authenticated: 'deny',
    FARMING: 'limit filter attributes',
    PLANNING: 'allow',
    RESERVE: 'limit clip',
    SURVEY: 'limit area',
    TAXES: 'limit styles',
  });
  expect((await site.api('GET', 'matrix?offset=7&roleOffset=3&roleLimit=1')).json).toMatchObject({
    layerCount: 8,
    callerCount: 7,
    rows: [{ layer: { name: 'wells' }, cells: [{ decision: 'allow' }] }],
  });
});

test('the status and the denials tell of the proxy', async () => {
  await fetch(`${site.proxyUrl}/geoserver${mapUrl('island:cables')}`);
  await expect
    .poll(async () => (await site.api('GET', 'denials')).json.denials[0], { timeout: 30_000 })
    .toMatchObject({ user: null, layers: [{ name: 'island:cables', decision: 'deny' }] });
  expect((await site.api('GET', 'status')).json).toMatchObject({
    ready: true,
    reportOnly: false,
    upstream: { nodes: [{ url: site.upstream, healthy: true }] },
    store: { database: 'up', rules: 15 },
    catalog: { loaded: true, layers: 7, groups: 1 },
    cache: { shared: 'off' },
  });
});
