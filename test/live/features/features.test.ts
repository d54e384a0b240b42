import { beforeAll, expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { clippedTo, hiding, idsIn, roundedBounds } from '../wfs/support.js';

const live = useLive(import.meta.url);
const api = (path: string, params = {}) => live.fetch(`/ogc/features/v1${path}`, { params });
const linkOf = ({ json }, rel: string) => json.links.find((link) => link.rel.endsWith(rel))?.href;
const parcels = '/collections/demo:parcels';
const epsg = (code: number) => `http://www.opengis.net/def/crs/EPSG/0/${code}`;

beforeAll(async () => {
  const limits = {
    ...hiding('demo:parcels', 'owner'),
    ...clippedTo(boxes.field),
    cqlFilterRead: 'zone <> 2',
  };
  await live.setRules(
    allow('demo:parcels', limits),
    allow('demo:readings'),
    allow('demo:fields_utm', clippedTo(boxes.field)),
    allow('intl:old town'),
    allow('demo:ortho'),
  );
});

test('leads from the landing page to every permitted collection, and to no other', async () => {
  const landing = await api('');
  expect((await live.fetch(linkOf(landing, 'service-desc'))).json.openapi).toMatch(/^3\.0/);
  expect((await live.fetch(linkOf(landing, 'conformance'))).text).toContain('conf/core');
  const { collections } = (await live.fetch(linkOf(landing, 'data'))).json;
  expect(collections.map(({ id }) => id).sort()).toEqual([
    'demo:fields_utm',
    'demo:parcels',
    'demo:readings',
    'intl:old town',
  ]);
  for (const json of collections) {
    expect((await live.fetch(linkOf({ json }, 'self'))).json).toEqual(json);
    expect(idsIn(await live.fetch(linkOf({ json }, 'items'))).length).toBeGreaterThan(0);
  }
});

test('describes a collection within the limits', async () => {
  const collection = await api(parcels);
  expect(collection.json.extent.spatial.bbox).toEqual([boxes.field]);
  const { properties } = (await live.fetch(linkOf(collection, 'queryables'))).json;
  expect(Object.keys(properties)).toEqual(['geom', 'name', 'zone', 'tag', 'landuse', 'price', 'irrigated']);
});

test('pages through a workspace by links that hold nothing of the rule', async () => {
  const ids: string[] = [];
  for (let url = `${live.url}/demo/ogc/features/v1/collections/parcels/items?limit=2&sortby=-price`; url;) {
    const page = await live.fetch(url);
    expect([page.contentType, page.json.numberMatched]).toEqual(['application/geo+json', 5]);
    expect(page.text).not.toMatch(/HUSHMARK|INTERSECTS|geoserver\.invalid|12\.3/);
    ids.push(...page.json.features.map(({ id }) => id));
    url = linkOf(page, 'next');
  }
  expect(ids).toEqual([3, 6, 1, 5, 8].map((id) => `parcels.${id}`));
});

test.each([
  ['parcels', { bbox: '10,45.55,11,46' }, [1, 6]],
  ['parcels', { bbox: '45.55,10,46,11', 'bbox-crs': epsg(4326) }, [1, 6]],
  ['parcels', { bbox: '12.1,45,13,46' }, []],
  ['parcels', { bbox: '170,45,10.06,46' }, [6]],
  ['parcels', { zone: 1, irrigated: true, landuse: 'urban' }, [3]],
  ['parcels', { filter: "price > 100 AND CASEI(landuse) <> CASEI('URBAN')" }, [1, 6]],
  ['parcels', { filter: 'S_INTERSECTS(geom, BBOX(10, 45.55, 11, 46))' }, [1, 6]],
  [
    'parcels',
    { filter: "S_INTERSECTS(geom, POINT(45.7 10.2)) OR name = 'S_WITHIN('", 'filter-crs': epsg(4326) },
    [1],
  ],
  ['parcels', { datetime: '2024-01-01' }, [1, 3, 5, 6, 8]],
  ['fields_utm', { bbox: '11.9,45,13,45.4' }, [3]],
  ['fields_utm', { bbox: '12.001,45,13,45.4' }, []],
  ['fields_utm', { bbox: '-180,-90,180,90' }, [1, 2, 3]],
  ['fields_utm', { filter: 'S_WITHIN(geom, BBOX(11.5, 44.9, 12.01, 45.4))' }, [3]],
  ['readings', { datetime: '2024-01-01T01:00:00+01:00' }, [1, 2]],
  ['readings', { datetime: '2024-01-15/..' }, [3, 4, 5]],
  [
    'readings',
    { filter: "taken < TIMESTAMP('2024-01-15T00:00:00Z') AND taken >= DATE('2024-01-01')" },
    [1, 2],
  ],
])('selects of %s by %j', async (layer, params, ids) => {
  expect(idsIn(await api(`/collections/demo:${layer}/items`, params))).toEqual(
    ids.map((id) => `${layer}.${id}`),
  );
});

test.each([
  [undefined, [11.8, 45.15, 12, 45.35]],
  [epsg(4326), [45.15, 11.8, 45.35, 12]],
  [epsg(3857), [1313569.991, 5645166.958, 1335833.89, 5676791.17]],
])('cuts one item in the CRS %s', async (crs, bounds) => {
  const reply = await api(`${parcels}/items/parcels.5`, { crs });
  expect(
    roundedBounds(reply.json.geometry)?.map((value, at) => Math.abs(value / bounds[at]! - 1) < 1e-5),
  ).toEqual([true, true, true, true]);
  expect(reply.headers['content-crs']).toContain(crs ?? 'CRS84');
  expect(reply.json.properties).not.toHaveProperty('owner');
});

test.each([
  ['/collections/demo:X', 'wells', 'wellz', 404],
  ['/collections/demo:X/items', 'ortho', 'orthz', 404],
  [`${parcels}/items/parcels.X`, '2', '22', 404],
  [`${parcels}/items?X=a`, 'owner', 'ownez', 400],
  [`${parcels}/items?sortby=X`, 'owner', 'ownez', 400],
  [`${parcels}/items?properties=X`, 'owner', 'ownez', 400],
  [`${parcels}/items?filter=X IS NULL`, 'owner', 'ownez', 400],
])('answers %s for %s as for %s', async (path, hidden, absent, status) => {
  const ask = async (name: string) => {
    const reply = await api(path.replace('X', name));
    return [reply.status, reply.json.description.replace(name, 'X')];
  };
  expect(await ask(hidden)).toEqual([status, (await ask(absent))[1]]);
});

test.each([
  { limit: 0 },
  { bbox: '1,2,3' },
  { datetime: 'noon' },
  { crs: 'EPSG:1' },
  { zone: 'one' },
  { f: 'html' },
])('names the parameter at fault in %j', async (params) => {
  const reply = await api(`${parcels}/items`, params);
  expect([reply.status, reply.json.description.toLowerCase()]).toEqual([
    400,
    expect.stringContaining(`invalid ${Object.keys(params)[0]}`),
  ]);
});
