import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startDemo } from '../../src/cli/demo.js';
import { loadConfig } from '../../src/config/load.js';
import { natureReserve, northDistrict, parcels } from '../../src/demo/sample/features.js';
import { boundsOf } from '../../src/geometry/shapes/positions.js';
import { relates } from '../../src/geometry/shapes/predicates.js';

let demo;
/** By user, then by the word before the link. */
const links = {};

beforeAll(async () => {
  // The demo must ignore the last two.
  const env = {
    FENCELINE_PORT: '0',
    FENCELINE_ADMIN_PORT: '0',
    FENCELINE_DATABASE: '/no/such/file',
    FENCELINE_REPORT_ONLY: 'on',
  };
  demo = await startDemo(loadConfig({ env }));
  for (const block of demo.welcome.split('\n\n')) {
    const found = [...block.matchAll(/^ {2}(\w+) +(http\S+)$/gm)].map(([, word, url]) => [word, url]);
    links[/^(\w+) sees/.exec(block)?.[1] ?? found[0]?.[0]] = Object.fromEntries(found);
  }
});
afterAll(() => demo?.close());

const get = async (url, init?) => Buffer.from(await (await fetch(url, init)).arrayBuffer());
const parcelsOf = async (user) => JSON.parse(await get(links[user].parcels)).features;
const login = (user, password) => ({ headers: { authorization: `Basic ${btoa(`${user}:${password}`)}` } });
const asAdmin = () => login('admin', /as admin, with the password (\S+)/.exec(demo.welcome)[1]);
const users = ['planner', 'surveyor', 'ranger', 'farmer', 'assessor'];

test('every printed link answers with what it promises', async () => {
  const types = {
    map: 'image/png',
    parcels: 'json',
    WMS: 'xml',
    WFS: 'xml',
    rules: 'xml',
    API: 'text/html',
    console: 'text/html',
  };
  const printed = Object.values(links).flatMap(Object.entries);
  expect(printed.map(([, url]) => url)).toEqual(demo.welcome.match(/http\S+/g));
  for (const [word, url] of printed) {
    const response = await fetch(url, word in links.rules ? asAdmin() : {});
    expect([word, response.status, response.headers.get('content-type')]).toEqual([
      word,
      200,
      expect.stringContaining(types[word]),
    ]);
    expect(await response.text()).not.toMatch(/<[\w:]*ExceptionReport/);
  }
});

test('each user gets a map of their own', async () => {
  const maps = await Promise.all(
    ['Anyone', ...users].map(async (user) =>
      sharp(await get(links[user].map))
        .raw()
        .toBuffer(),
    ),
  );
  expect(new Set(maps.map((pixels) => pixels.toString('base64'))).size).toBe(maps.length);
});

test('the surveyor gets whole parcels that touch the district', async () => {
  const expected = parcels
    .map(([geometry]) => geometry)
    .filter((geometry) => relates('intersects', geometry, northDistrict));
  expect((await parcelsOf('surveyor')).map(({ geometry }) => geometry)).toEqual(expected);
  expect(expected.length).toBeLessThan((await parcelsOf('planner')).length);
});

test('the ranger gets parcels cut to the reserve', async () => {
  const geometries = (await parcelsOf('ranger')).map(({ geometry }) => geometry);
  const [, , east] = boundsOf({ type: 'GeometryCollection', geometries });
  expect(east).toBeCloseTo(boundsOf(natureReserve)[2], 2);
  expect(east).toBeLessThanOrEqual(boundsOf(natureReserve)[2]);
});

test('the farmer gets farmland without owners and prices', async () => {
  const seen = new Set((await parcelsOf('farmer')).map(({ properties }) => JSON.stringify(properties)));
  expect([...seen].sort()).toEqual(
    ['field', 'orchard', 'vineyard'].map((landuse) => JSON.stringify({ landuse })),
  );
});

test.each([
  ['planner', 'WMS', ['island:cables', 'land_use'], []],
  ['assessor', 'WMS', ['land_price', 'boundaries'], ['land_use', 'island:cables']],
  ['farmer', 'WFS', ['island:parcels'], ['island:cables']],
])('the %s is offered by %s %j and not %j', async (user, service, offered, withheld) => {
  const capabilities = String(await get(links.WMS[service], login(user, 'demo')));
  expect([...offered, ...withheld].filter((name) => capabilities.includes(name))).toEqual(offered);
});

test.each([
  [
    'a map in EPSG:3857',
    'request=GetMap&version=1.3.0&crs=EPSG:3857&bbox=1440000,4760000,1570000,4860000',
    'PNG',
  ],
  ['a legend', 'request=GetLegendGraphic&version=1.1.1&layer=island:parcels', 'PNG'],
  ['a description', 'request=DescribeLayer&version=1.1.1', 'island:parcels'],
  ...['text/plain', 'application/json', 'application/vnd.ogc.gml'].map((format) => [
    `feature info as ${format}`,
    `request=GetFeatureInfo&version=1.3.0&crs=EPSG:4326&bbox=39.25,12.9,39.95,14.1&query_layers=island:parcels&i=68&j=39&info_format=${format}`,
    'field',
  ]),
])('the farmer gets %s', async (_, query, expected) => {
  const url = links.WMS.WMS.replace(
    'request=GetCapabilities',
    `${query}&layers=island:parcels&width=100&height=100&format=image/png`,
  );
  const text = String(await get(url, login('farmer', 'demo')));
  expect(text).toContain(expected);
  expect(text).not.toMatch(/Holding|ExceptionReport/);
});

test('GDAL reads the permitted parcels, over several pages', async ({ skip }) => {
  skip(spawnSync('ogrinfo', ['--version']).status !== 0, 'GDAL is not installed');
  const options = ['--config', 'GDAL_HTTP_USERPWD', 'farmer:demo', '--config', 'OGR_WFS_PAGE_SIZE', '25'];
  const { stdout } = await promisify(execFile)('ogrinfo', [
    '-ro',
    ...options,
    `WFS:${links.WMS.WFS}`,
    'island:parcels',
  ]);
  expect(stdout.match(/^OGRFeature/gm)).toHaveLength((await parcelsOf('farmer')).length);
  expect(stdout).toContain('POLYGON ((13.');
  expect(stdout).not.toContain('owner');
});
