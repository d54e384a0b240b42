import { describe, expect, test } from 'vitest';
import { boxes, ownerMarkerPrefix, rowMarker, useLive } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import { catalogs, exceptionOf, map, showing, type Query } from './support.js';

const formats = [
  'text/plain',
  'text/html',
  'application/json',
  'application/vnd.ogc.gml',
  'text/xml; subtype=gml/3.1.1',
];

/** A click at a longitude and latitude of a map with 100 pixels to the degree. */
const click = (layers: string, [lon, lat]: number[], params: Query = {}) => ({
  params: map({
    request: 'GetFeatureInfo',
    width: 400,
    height: 300,
    layers,
    query_layers: layers,
    x: Math.floor((lon - 9) * 100),
    y: Math.floor((47 - lat) * 100),
    info_format: 'application/json',
    feature_count: 50,
    ...params,
  }),
});

const everywhere = { buffer: 400 };
const idsOf = ({ json }: { json: { features: { id: string }[] } }) =>
  json.features.map(({ id }) => id).sort();

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });

  test.each(formats)("gives GeoServer's own %s where there is no limit", async (info_format) => {
    await live.setRules(allowAll);
    const request = click('demo:ortho,demo:parcels,demo:town', [10.25, 45.75], { info_format });
    const [proxied, direct] = [await live.fetch('/wms', request), await live.direct('/wms', request)];
    expect(proxied.text.replaceAll(live.url, 'http://geoserver.invalid/geoserver')).toBe(direct.text);
    expect(proxied.text).toContain(rowMarker('demo:wells', 1));
  });

  test('keeps each filter with its layer, whatever the order of QUERY_LAYERS', async () => {
    await live.setRules(allow('demo:wells', { cqlFilterRead: 'zone = 3' }), allowAll);
    const params = {
      ...everywhere,
      query_layers: 'wells,demo:roads',
      cql_filter: 'INCLUDE;lanes = 4;INCLUDE',
    };
    expect(
      idsOf(await live.fetch('/wms', click('demo:parcels,demo:roads,demo:wells', [11, 45.5], params))),
    ).toEqual(['roads.2', 'wells.6']);
  });

  test.each(formats)('leaves a hidden, mandatory attribute out of %s', async (info_format) => {
    await live.setRules(allow('demo:permits', showing('geom', 'tag')), allowAll);
    const { text } = await live.fetch(
      '/wms',
      click('demo:dem,demo:permits,demo:roads', [10.45, 45.75], { info_format }),
    );
    expect(text).toContain(rowMarker('demo:permits', 1));
    expect(text).toContain('GRAY_INDEX');
    expect(text).toContain('Mill Lane');
    expect(text).not.toMatch(/HUSHMARK_demo_permits|P-1|North Plot/);
  });

  test('answers for a hidden attribute in propertyName as for an unknown one', async () => {
    await live.setRules(allow('demo:wells', showing('the_geom', 'tag', 'zone')));
    const ask = (propertyName: string) =>
      live.fetch('/wms', click('demo:wells', [10.25, 45.75], { propertyName }));
    expect((await ask('zone')).json.features[0].properties).toEqual({ zone: 1 });
    expect((await ask('owner')).text).toBe((await ask('other')).text.replace('other', 'owner'));
  });

  test('refuses a dimension on a hidden attribute', async () => {
    await live.setRules(allow('demo:readings', showing('geom', 'tag')));
    const reply = await live.fetch('/wms', click('demo:readings', [10.3, 45.8], { time: '2024-01-01' }));
    expect(exceptionOf(reply).locator).toBe('TIME');
  });

  test('finds nothing outside the area, however wide the search', async () => {
    await live.setRules(limit('demo:wells', boxes.a), allowAll);
    expect(idsOf(await live.fetch('/wms', click('demo:wells', [10.5, 45.7], everywhere)))).toEqual([
      'wells.1',
      'wells.2',
    ]);
    const v130 = {
      version: '1.3.0',
      srs: undefined,
      crs: 'EPSG:4326',
      bbox: '44,9,47,13',
      i: 125,
      j: 125,
      x: undefined,
      y: undefined,
    };
    expect(idsOf(await live.fetch('/wms', click('demo:wells', [0, 0], v130)))).toEqual(['wells.1']);
  });

  test.each(formats)('answers a point outside the area with empty %s', async (info_format) => {
    await live.setRules(limit('demo:dem', boxes.a), limit('demo:parcels', boxes.a), allowAll);
    const reply = await live.fetch('/wms', click('demo:dem,demo:parcels', [9.8, 45.8], { info_format }));
    const empty = await live.direct('/wms', click('demo:parcels', [12.9, 44.1], { info_format }));
    expect(reply.text).not.toMatch(/GRAY_INDEX|ROWMARK|Exception/);
    expect(reply.contentType).toBe(empty.contentType);
  });

  test('reads a raster inside the area, and not through a pixel that reaches out of it', async () => {
    await live.setRules(limit('demo:dem', boxes.field), allowAll);
    const request = click('demo:dem', [10.5, 45.7]);
    expect((await live.fetch('/wms', request)).json.features).toEqual(
      (await live.direct('/wms', request)).json.features,
    );
    expect(
      (await live.fetch('/wms', click('demo:dem', [9, 47], { width: 1, height: 1 }))).json.features,
    ).toEqual([]);
  });

  test.each(formats)('shows nothing of a clipped shape outside the area in %s', async (info_format) => {
    await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
    for (const layers of ['demo:parcels', 'demo:dem,demo:parcels']) {
      const { text } = await live.fetch('/wms', click(layers, [11.9, 45.25], { info_format }));
      expect(text).toContain(rowMarker('demo:parcels', 5));
      expect(text).not.toMatch(/12\.3\b|GEOMETRY/);
      if (layers === 'demo:parcels' && !/plain|html/.test(info_format)) {
        expect(text).toMatch(/\b12[, ]45\.15/);
      }
    }
  });

  test.each(formats.slice(2))('gives no bounds of shapes that it leaves out of %s', async (info_format) => {
    await live.setRules(limit('demo:region', boxes.field, 'CLIP'), allowAll);
    const { text } = await live.fetch(
      '/wms',
      click('demo:region', [10.25, 45.75], { info_format, ...everywhere }),
    );
    expect(text).toContain(rowMarker('demo:parcels', 6));
    expect(text).not.toMatch(/"bbox"|<gml:(Box|Envelope)/);
  });

  test('decides each member of a group, opaque or not', async () => {
    await live.setRules(
      deny('demo:pipes'),
      deny('demo:roads'),
      allow('demo:valves', { ...showing('geom', 'tag'), cqlFilterRead: 'zone = 2' }),
      limit('demo:town', boxes.b),
      allowAll,
    );
    const opaque = await live.fetch('/wms', click('demo:utilities', [11, 45.5], everywhere));
    expect(idsOf(opaque)).toEqual(['valves.2']);
    expect(opaque.text).not.toContain(ownerMarkerPrefix);
    expect(
      idsOf(
        await live.fetch(
          '/wms',
          click('demo:town', [11.5, 45.2], { ...everywhere, query_layers: 'demo:wells' }),
        ),
      ),
    ).toEqual(['wells.3', 'wells.4']);
  });

  test.each([
    [{ query_layers: 'demo:wells' }, 'LayerNotDefined'],
    [{ query_layers: 'demo:roads' }, 'InvalidParameterValue'],
    [{ query_layers: undefined }, 'LayerNotQueryable'],
    [{ x: 401 }, 'InvalidPoint'],
    [{ info_format: 'text/javascript' }, 'InvalidFormat'],
  ])('refuses %j', async (params, code) => {
    await live.setRules(deny('demo:wells'), allow('demo:parcels', { cqlFilterRead: 'zone = 1' }), allowAll);
    expect(exceptionOf(await live.fetch('/wms', click('demo:parcels', [10.25, 45.75], params))).code).toBe(
      code,
    );
  });
});
