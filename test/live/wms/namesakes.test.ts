import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sldOf } from '../support/dataset/portrayal.js';
import { rowMarker, useGeoServer, useLive } from '../support/index.js';
import { allow, allowAll, deny } from '../support/rules.js';
import { catalogs, click, exceptionOf, expectSameBytes, map, showing, type Query } from './support.js';

const layerIn = (name: string, symbolizer: string) =>
  `<NamedLayer><Name>${name}</Name><UserStyle><FeatureTypeStyle><Rule>${symbolizer}</Rule></FeatureTypeStyle></UserStyle></NamedLayer>`;
const dots = '<PointSymbolizer><Graphic><Mark><Fill/></Mark></Graphic></PointSymbolizer>';
const owners = '<TextSymbolizer><Label><ogc:PropertyName>owner</ogc:PropertyName></Label></TextSymbolizer>';

const geoserver = useGeoServer(import.meta.url);
const groups = { trees: ['demo:parcels'], benches: ['demo:parcels', 'demo:benches'] };
const styles = [
  ['', 'twice', dots],
  ['/workspaces/demo', 'twice', owners],
  ['/workspaces/intl', 'thrice', owners],
  ['/workspaces/other', 'thrice', dots],
  ['/workspaces/edit', 'thrice', owners],
  ['/workspaces/intl', 'afar', owners],
];

async function unpublish() {
  for (const path of [
    ...Object.keys(groups).map((name) => `/workspaces/demo/layergroups/${name}?`),
    ...styles.map(([base, name]) => `${base}/styles/${name}?purge=true&recurse=true&`),
  ]) {
    await geoserver.rest(`${path}quietOnNotFound=true`, { method: 'DELETE' });
  }
}

// Not in the dataset, because they change what its names mean.
beforeAll(async () => {
  await unpublish();
  const publish = async (path: string, options: Parameters<typeof geoserver.rest>[1]) => {
    const { status, text } = await geoserver.rest(path, options);
    expect(status, `${path}: ${text}`).toBeLessThan(300);
  };
  for (const [name, members] of Object.entries(groups)) {
    const published = members.map((member) => ({ '@type': 'layer', name: member }));
    await publish('/workspaces/demo/layergroups', {
      json: { layerGroup: { name, workspace: { name: 'demo' }, publishables: { published } } },
    });
  }
  for (const [base, name, symbolizer] of styles) {
    await publish(`${base}/styles?name=${name}`, {
      body: sldOf(layerIn(name, symbolizer)),
      headers: { 'content-type': 'application/vnd.ogc.sld+xml' },
    });
  }
});
afterAll(unpublish);

describe.each(catalogs)('a layer that has the name of a group, with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });

  test.each(['demo:trees', 'demo:benches'])("is what a client's style draws for %s", async (layers) => {
    await live.setRules(deny('demo:parcels'), allowAll);
    const sld_body = sldOf(layerIn(layers, dots));
    const oracle = await live.direct('/wms', { params: map({ layers, sld_body }) });
    expectSameBytes(await live.fetch('/wms', { params: map({ layers, sld_body }) }), oracle);
    expectSameBytes(await live.fetch('/demo/wms', { params: map({ sld_body }) }), oracle);

    const { text } = await live.fetch('/wms', click(layers, [11, 45.5], { sld_body, buffer: 200 }));
    expect(text).toContain(rowMarker(layers, 1));
    expect(text).not.toContain('parcels');
  });

  test('keeps its filter', async () => {
    await live.setRules(deny('demo:parcels'), allow('demo:trees', { cqlFilterRead: 'zone = 1' }), allowAll);
    const sld_body = sldOf(layerIn('demo:wells', dots), layerIn('demo:trees', dots));
    const params = map({ layers: 'demo:wells,demo:trees', sld_body });
    expectSameBytes(
      await live.fetch('/wms', { params }),
      await live.direct('/wms', { params: { ...params, cql_filter: 'INCLUDE;zone = 1' } }),
    );
  });

  test('cannot be drawn in two styles at once', async () => {
    await live.setRules(deny('demo:parcels'), allowAll);
    const sld_body = sldOf(layerIn('demo:trees', dots), layerIn('demo:trees', owners));
    expect(exceptionOf(await live.fetch('/wms', { params: map({ sld_body }) })).message).toMatch(/only once/);
  });
});

describe('the name of a style with no prefix', () => {
  const live = useLive(import.meta.url, { catalog: 'rest' });
  const wells = (params: Query) => ({ params: map({ layers: 'other:wells', ...params }) });
  const hideOwner = () => live.setRules(allow('other:wells', showing('geom', 'tag')), allowAll);

  test("is checked as the default workspace's, which GeoServer prefers to a global one", async () => {
    await hideOwner();
    expect(exceptionOf(await live.fetch('/wms', wells({ styles: 'twice' }))).code).toBe('StyleNotDefined');
  });

  test('is drawn as the one that was checked, where several workspaces have it', async () => {
    await hideOwner();
    expectSameBytes(
      await live.fetch('/wms', wells({ styles: 'thrice' })),
      await live.direct('/wms', wells({ styles: 'other:thrice' })),
    );
  });

  test('does not reach into a hidden workspace', async () => {
    const legend = (style: string) =>
      live.fetch('/wms', wells({ request: 'GetLegendGraphic', format: 'application/json', style }));
    await live.setRules({ access: 'DENY', workspace: 'edit' }, allowAll);
    expect((await legend('afar')).text).toContain('owner');
    await live.setRules({ access: 'DENY', workspace: 'intl' }, allowAll);
    expect((await legend('afar')).text).toBe((await legend('absent')).text.replace('absent', 'afar'));
  });
});
