import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { createCatalogSource } from '../../../src/catalog/source.js';
import { createLog } from '../../../src/telemetry/log.js';
import { UpstreamPool } from '../../../src/upstream/pool.js';
import { vectorLayers } from '../support/dataset/features.js';
import { groups, layerStyles, unqueryable } from '../support/dataset/portrayal.js';
import { rasterLayers } from '../support/dataset/rasters.js';
import { accountAuthorization, basic } from '../support/environment.js';
import { useGeoServer } from '../support/geoserver.js';
import { upstreamBase } from '../support/recorder.js';

const geoserver = useGeoServer(import.meta.url);
const log = createLog('silent');
const pool = new UpstreamPool({ log, timeout: 60_000, connections: 8, queue: 100, healthInterval: 60_000 });
beforeAll(() => pool.setUrls([geoserver.url]));
afterAll(() => pool.close());

async function load(authorization?: string, send = (request) => pool.send(request)) {
  const sendAsService = () =>
    authorization && ((request) => pool.send(request, { headers: { authorization } }));
  const source = createCatalogSource({ log, refreshInterval: 3_600_000, send, sendAsService });
  await source.started;
  source.close();
  return source;
}

const namesOf = (list) => list.map(({ kind, qualifiedName }) => `${kind} ${qualifiedName}`);
const membersOf = (members) =>
  members.map(({ published, style }) => [published.qualifiedName, ...(style ? [style] : [])]);
const types = {
  String: 'string',
  Integer: 'integer',
  Double: 'number',
  Boolean: 'boolean',
  Date: 'datetime',
};

describe.each([
  { via: 'rest', authorization: accountAuthorization },
  { via: 'ogc', authorization: undefined },
])('over $via', ({ via, authorization }) => {
  let source;
  let catalog;
  const detailOf = (name) => catalog.describe(catalog.layers.get(name));
  const styleBody = (style, layer) => catalog.styleBody(style, catalog.layers.get(layer));
  beforeAll(async () => {
    source = await load(authorization);
    catalog = source.current();
  });

  test('knows the workspaces and the address in the links', () => {
    expect(source.status()).toMatchObject({ via });
    expect(catalog.defaultWorkspace).toBe('demo');
    expect(catalog.namespaces.get('other')).toBe('http://fenceline.example/other');
    expect(catalog.namespaces.has('gml')).toBe(false);
    expect(catalog.advertisedUrls).toEqual([upstreamBase]);
  });

  test.each(vectorLayers)('describes $id', async ({ id, srid, geometry, columns, mandatory }) => {
    const detail = await detailOf(id);
    expect(detail).toMatchObject({
      type: 'vector',
      srid,
      geometry: geometry.name,
      filterable: true,
      // No capabilities list the member of an opaque group.
      queryable: via === 'ogc' || !unqueryable.includes(id),
    });
    expect(detail.lonLatBounds[0]).toBeGreaterThanOrEqual(9);
    expect(detail.lonLatBounds[3]).toBeLessThanOrEqual(47);
    expect(detail.attributes).toEqual([
      { name: geometry.name, type: 'geometry', geometryType: geometry.type, mandatory: false },
      ...Object.entries(columns).map(([name, type]) => ({
        name,
        type: types[type],
        mandatory: mandatory.includes(name),
      })),
    ]);
  });

  test.each(rasterLayers)('describes $id', async ({ id, store }) => {
    expect(await detailOf(id)).toMatchObject({
      type: 'raster',
      srid: id.endsWith('_utm') ? 32632 : 4326,
      attributes: [],
      filterable: store === 'ImageMosaic',
    });
  });

  test.each([...Object.entries(layerStyles), ['demo:unlisted', ['point']]])(
    'knows the styles of %s',
    async (id, styles) => {
      const detail = await detailOf(id);
      expect(detail.defaultStyle).toBe(styles[0]);
      expect(detail.styles.toSorted()).toEqual(styles.toSorted());
    },
  );

  test('knows the attributes behind dimensions, or all that could be', async () => {
    expect(Object.fromEntries((await detailOf('demo:readings')).dimensions)).toEqual({
      time: ['taken'],
      elevation: via === 'rest' ? ['height'] : ['zone', 'height'],
    });
  });

  test.each(groups.filter(({ members }) => members.every(([name]) => name)))(
    'knows the mode, members and styles of $id',
    ({ id, mode, members, styles = {} }) => {
      const group = catalog.groups.get(id);
      // Nothing tells that `point` is the default of a layer that WMS does not serve by name.
      const spelledOut = via === 'ogc' && mode === 'OPAQUE_CONTAINER';
      expect(group).toMatchObject({ mode, exact: true });
      expect(membersOf(group.members)).toEqual(
        spelledOut ? members.map(([name, style = 'point']) => [name, style]) : members,
      );
      expect(Object.fromEntries([...group.styles].map(([name, list]) => [name, membersOf(list)]))).toEqual(
        styles,
      );
    },
  );

  test.each(['demo:planned', 'demo:vault'])('knows the layers of the style group in %s', (id) => {
    const { exact, members } = catalog.groups.get(id);
    expect(exact).toBe(true);
    expect(
      members.slice(1).map(({ published, style, inline }) => [published.name, inline ? 'inline' : style]),
    ).toEqual([
      // The first style of a style group also goes by that group's name.
      ['parcels', via === 'rest' ? 'inline' : 'plan'],
      ['permits', 'inline'],
      ['wells', 'wells_large'],
    ]);
  });

  test('knows which groups hold a layer', () => {
    expect(namesOf(catalog.groupsHolding(catalog.layers.get('demo:wells'))).sort()).toEqual(
      ['network', ...(via === 'ogc' ? ['planned'] : []), 'region', 'themed', 'town'].map(
        (name) => `group demo:${name}`,
      ),
    );
  });

  test.each(['wells', ':wells', 'lakes', 'town', 'sites.v2'])(
    'resolves %s as GeoServer does',
    async (name) => {
      const [first] = catalog.candidates(name, {});
      const params = {
        request: 'DescribeLayer',
        version: '1.1.1',
        layers: name,
        output_format: 'application/json',
      };
      const { layerDescriptions } = (await geoserver.direct('/wms', { params })).json;
      const layers = first.kind === 'layer' ? [first] : first.members.map(({ published }) => published);
      expect(layers.map(({ qualifiedName }) => qualifiedName)).toEqual(
        layerDescriptions.map(({ layerName }) => layerName),
      );
    },
  );

  test.each([
    ['parcels_owner', 'demo:parcels', true],
    ['parcels_labels', 'demo:parcels', true],
    ['parcels_labels', 'demo:wells', true],
    ['parcels_zone', 'demo:parcels', false],
    ['demo:outline', 'demo:parcels', false],
    ['wells_plain', 'demo:valves', false],
    ['point', 'demo:unlisted', false],
  ])('reads the style %s for %s', async (style, layer, readsOwner) => {
    const body = await styleBody(style, layer);
    expect(body).toContain('UserStyle');
    expect(body.includes('PropertyName>owner<')).toBe(readsOwner);
  });

  test.each(['missing', 'other:outline', '..:outline', '../about/version'])(
    'has no style %s',
    async (style) => {
      expect(await styleBody(style, 'demo:parcels')).toBeUndefined();
    },
  );
});

test('falls back on the OGC services when the password is wrong', async () => {
  const warn = vi.spyOn(log, 'warn');
  const source = await load(basic('nobody', 'wrong'));
  expect(source.status().via).toBe('ogc');
  expect(source.current().layers.has('demo:parcels')).toBe(true);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('Check the upstream user and password'));
});

/** Has GeoServer itself fail the requests that match, as it does when a service or a format is off. */
const without = (pattern: RegExp) => (request) =>
  pool.send(
    pattern.test(JSON.stringify(request))
      ? { path: '/wms', params: { service: 'none', request: 'none' } }
      : request,
  );

describe('over OGC with less to go on', () => {
  test('finds what is not advertised when it is asked for, and keeps it', async () => {
    const source = await load(undefined, without(/gwc/));
    const names = ['unlisted', 'network', 'demo:absent', 'demo:roads,demo:wells', 'demo:../x'];
    const resolve = () => namesOf(names.flatMap((name) => source.current().candidates(name, {})));
    expect(resolve()).toEqual([]);
    await source.refreshAfterMiss();
    expect(resolve()).toEqual(['layer demo:unlisted', 'group demo:network']);
    expect(geoserver.seen.filter(({ url }) => /,demo|\.\./.test(url) && !url.includes('pipes'))).toEqual([]);

    const reloaded = await source.refresh();
    expect(membersOf(reloaded.groups.get('demo:region').members).at(-1)).toEqual(['demo:network']);
  });

  test('without KML, marks groups as inexact and leaves opaque ones out', async () => {
    const catalog = (await load(undefined, without(/networklink/))).current();
    expect(catalog.groups.get('demo:town')).toMatchObject({ mode: 'SINGLE', exact: false });
    expect(membersOf(catalog.groups.get('demo:town').members)).toEqual([['demo:roads'], ['demo:wells']]);
    expect(catalog.groups.has('demo:utilities')).toBe(false);
  });

  test('without WFS, describes a vector but never claims to know its attributes', async () => {
    const catalog = (await load(undefined, without(/"WFS"/))).current();
    const detail = await catalog.describe(catalog.layers.get('demo:fields_utm'));
    expect([detail.type, detail.srid, detail.defaultStyle]).toEqual(['vector', 32632, 'parcels_plain']);
    expect(() => detail.attributes).toThrow('attributes of demo:fields_utm are unknown');
  });

  test('without WMS, knows the feature types and coverages', async () => {
    const catalog = (await load(undefined, without(/"WMS"/))).current();
    expect((await catalog.describe(catalog.layers.get('demo:wells'))).geometry).toBe('the_geom');
    expect(await catalog.describe(catalog.layers.get('demo:dem'))).toMatchObject({
      srid: 4326,
      lonLatBounds: [9, 44, 13, 47],
    });
  });

  test("without GetStyles, reads a group's style from its legend, and no other", async () => {
    const catalog = (await load(undefined, without(/GetStyles/))).current();
    const parcels = catalog.layers.get('demo:parcels');
    expect((await catalog.styleBody('parcels_zone', parcels)).match(/(?<=<ogc:PropertyName>)\w+/g)).toEqual([
      'zone',
    ]);
    expect(await catalog.styleBody('parcels_owner', parcels)).toBeUndefined();
  });
});
