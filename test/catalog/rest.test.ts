import { beforeEach, expect, test } from 'vitest';
import { FakeGeoServer } from './fake-geoserver.js';

let server: FakeGeoServer;
beforeEach(() => void (server = new FakeGeoServer()));

const load = async () => (await server.source('rest')).current();
const roads = { '@type': 'layer', name: 'ws:roads' };

function addGroup(layerGroup: object | number) {
  server.rest['/layergroups'] = { layerGroups: { layerGroup: { name: 2024 } } };
  server.rest['/layergroups/2024'] = typeof layerGroup === 'number' ? layerGroup : { layerGroup };
}

test.each([
  { shape: 'a lone member', published: roads, style: '', members: [{}] },
  { shape: 'a style that is a number', published: [roads], style: [{ name: 7 }], members: [{ style: '7' }] },
  {
    shape: 'the names of older releases',
    published: { name: 'roads', href: 'http://gs/rest/workspaces/ws/layers/roads.json' },
    style: { name: 'thin', href: 'http://gs/rest/workspaces/ws/styles/thin.json' },
    members: [{ style: 'ws:thin' }],
  },
  {
    shape: 'a style group that cannot be read',
    published: [null, roads],
    style: [{ name: 'all' }, { name: 'thin' }],
    members: [{ style: 'thin' }],
    exact: false,
  },
])('reads a group with $shape', async ({ published, style, members, exact = true }) => {
  addGroup({ publishables: { published }, styles: { style } });
  const catalog = await load();
  const layer = catalog.layers.get('ws:roads');
  expect(catalog.groups.get('2024').members).toEqual(
    members.map((member) => ({ ...member, published: layer })),
  );
  expect(catalog.groups.get('2024').exact).toBe(exact);
});

test('reads the root of an EO group', async () => {
  addGroup({
    mode: 'EO',
    publishables: '',
    rootLayer: { name: 'ws:roads' },
    rootLayerStyle: { name: 'thin' },
  });
  expect((await load()).groups.get('2024').root).toMatchObject({
    published: { name: 'roads' },
    style: 'thin',
  });
});

test.each([
  { layer: '<NamedLayer><Name>roads</Name></NamedLayer>', exact: true },
  { layer: '<NamedLayer><Name>ws:gone</Name></NamedLayer>', exact: false },
  { layer: '<UserLayer><Name>ws:roads</Name><InlineFeature/></UserLayer>', exact: false },
  { layer: '<UserLayer><Name>ws:roads</Name><RemoteOWS/></UserLayer>', exact: false },
])('knows whether it has read all of a style group with $layer', async ({ layer, exact }) => {
  addGroup({ publishables: { published: [null] }, styles: { style: { name: 'all' } } });
  server.styles.all = `<StyledLayerDescriptor>${layer}</StyledLayerDescriptor>`;
  const group = (await load()).groups.get('2024');
  expect([group.exact, group.members.length]).toEqual([exact, Number(exact)]);
});

test('takes a group for inexact if one of its members is unknown', async () => {
  addGroup({ publishables: { published: [roads, { '@type': 'layerGroup', name: 'gone' }] } });
  expect((await load()).groups.get('2024').exact).toBe(false);
});

test('leaves out an opaque group that draws what it does not name', async () => {
  addGroup({ mode: 'OPAQUE_CONTAINER', publishables: { published: [null, roads] } });
  expect((await load()).groups.size).toBe(0);
});

test('reads a group over OGC when REST fails on it', async () => {
  addGroup(500);
  server.unlisted.set('2024', ['ws:roads']);
  expect((await load()).groups.get('2024').members).toMatchObject([{ published: { name: 'roads' } }]);
});

test('takes proxy base URLs for links, but no template', async () => {
  server.rest['/settings'] = {
    global: { settings: { proxyBaseUrl: '${X-Forwarded-Proto}://maps.example' } },
  };
  server.rest['/workspaces/ws/settings'] = { settings: { proxyBaseUrl: 'https://ws.example/geoserver/' } };
  expect((await load()).advertisedUrls).toEqual(['https://ws.example/geoserver']);
});

test('refuses to describe a vector whose store is down', async () => {
  server.rest['/workspaces/ws/layers/roads'] = { layer: { type: 'VECTOR' } };
  server.rest['/workspaces/ws/featuretypes/roads'] = { featureType: { srs: 'EPSG:4326' } };
  const catalog = await load();
  await expect(catalog.describe(catalog.layers.get('ws:roads'))).rejects.toThrow(
    'does not describe ws:roads',
  );
});

test('describes a cascaded layer', async () => {
  server.rest['/workspaces/ws/layers/roads'] = { layer: { type: 'WMS', defaultStyle: { name: '' } } };
  server.rest['/workspaces/ws/wmslayers/roads'] = { wmsLayer: { srs: 'EPSG:900913' } };
  const catalog = await load();
  const detail = await catalog.describe(catalog.layers.get('ws:roads'));
  expect(detail).toMatchObject({ type: 'remote', srid: 3857, styles: [], filterable: false });
});
