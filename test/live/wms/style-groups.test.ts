import { describe, expect, test } from 'vitest';
import { planLayers, sldOf } from '../support/dataset/portrayal.js';
import { boxes, ownerMarker, rowMarker, useLive } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import {
  catalogs,
  exceptionOf,
  expectMasked,
  expectSameBytes,
  map,
  meets,
  showing,
  type Query,
} from './support.js';

const plain = (name: string) => `<NamedLayer><Name>${name}</Name></NamedLayer>`;
const { parcels, permits, wells } = planLayers;
const markersIn = (text: string) => new Set(text.match(/ROWMARK_\w+?_\d\d/g));

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });
  const proxied = (params: Query) =>
    live.fetch('/wms', { params: map({ layers: 'demo:planned', ...params }) });
  const direct = (params: Query) => live.direct('/wms', { params: map(params) });
  const drawn = (layers: string[], params: Query = {}) => direct({ sld_body: sldOf(...layers), ...params });
  const limitTwo = () =>
    live.setRules(
      deny('demo:parcels'),
      allow('demo:permits', { cqlFilterRead: 'zone = 1' }),
      allow('demo:wells', { cqlFilterRead: 'zone = 3' }),
      allowAll,
    );
  const tile = {
    service: 'WMTS',
    version: '1.0.0',
    request: 'GetTile',
    layer: 'demo:planned',
    style: '',
    format: 'image/png',
    tilematrixset: 'EPSG:4326',
    tilematrix: 'EPSG:4326:5',
    tilerow: 7,
    tilecol: 33,
  };

  test.each(['demo:planned', 'demo:vault'])(
    "gives GeoServer's own map of %s where there is no limit",
    async (layers) => {
      await live.setRules(allowAll);
      expectSameBytes(await proxied({ layers }), await direct({ layers }));
      expectSameBytes(await live.fetch('/demo/wms', { params: map({ layers }) }), await direct({ layers }));
    },
  );

  test("decides each layer of a style group, and draws it in that group's style", async () => {
    await limitTwo();
    const oracle = await drawn([plain('demo:roads'), permits, wells], {
      cql_filter: 'INCLUDE;zone = 1;zone = 3',
    });
    expectSameBytes(await proxied({}), oracle);
  });

  test('does so in an opaque group, which does not hide those layers', async () => {
    await limitTwo();
    const sld_body = sldOf(plain('demo:vault'));
    expectSameBytes(
      await proxied({ layers: 'demo:vault' }),
      await direct({ sld_body, cql_filter: 'INCLUDE;EXCLUDE;zone = 1;zone = 3' }),
    );
    expectSameBytes(
      await proxied({ layers: 'demo:permits' }),
      await direct({ layers: 'demo:permits', cql_filter: 'zone = 1' }),
    );
  });

  test('cuts the layers of a style group to an area', async () => {
    await live.setRules(limit('demo:planned', boxes.a), allowAll);
    const cql_filter = ['geom', 'geom', 'geom', 'the_geom'].map((name) => meets(name, boxes.a)).join(';');
    const oracle = await drawn([plain('demo:roads'), parcels, permits, wells], { cql_filter });
    await expectMasked(await proxied({}), oracle, { boxes: [boxes.a] });
  });

  test('leaves a denied layer out of a tile', async () => {
    await live.setRules(deny('demo:parcels'), allowAll);
    const view = { bbox: '5.625,45,11.25,50.625', width: 256, height: 256 };
    expectSameBytes(
      await live.fetch('/gwc/service/wmts', { params: tile }),
      await drawn([plain('demo:roads'), permits, wells], view),
    );
  });

  test("never draws in a style group's style that reads a hidden attribute", async () => {
    await live.setRules(allow('demo:permits', showing('geom', 'tag')), allowAll);
    if (catalog === 'rest') expect(exceptionOf(await proxied({})).code).toBe('StyleNotDefined');
    else {
      expectSameBytes(
        await proxied({ transparent: false }),
        await drawn([plain('demo:roads'), parcels, plain('demo:permits'), wells], { transparent: false }),
      );
    }
    const legend = await proxied({
      request: 'GetLegendGraphic',
      layer: 'demo:planned',
      format: 'application/json',
    });
    expect(legend.text).not.toContain(ownerMarker('demo:permits', 1));
  });

  test('keeps such a style where it reads nothing hidden', async () => {
    await live.setRules(allow('demo:parcels', showing('geom', 'tag')), allowAll);
    expectSameBytes(await proxied({}), await direct({ layers: 'demo:planned' }));
  });

  test('draws a layer in an allowed style where the rule lists some', async () => {
    await live.setRules(allow('demo:permits', { allowedStyles: ['polygon'] }), allowAll);
    expectSameBytes(
      await proxied({}),
      await drawn([plain('demo:roads'), parcels, plain('demo:permits'), wells]),
    );
  });

  test.each([
    { format: 'application/vnd.google-earth.kml+xml', kmscore: 100 },
    { format: 'application/rss+xml' },
    { format: 'application/json;type=utfgrid' },
    ...['text/plain', 'text/html', 'application/json', 'application/vnd.ogc.gml'].map((info_format) => ({
      request: 'GetFeatureInfo',
      query_layers: 'demo:planned',
      width: 20,
      height: 15,
      x: 10,
      y: 7,
      buffer: 20,
      feature_count: 50,
      info_format,
    })),
  ])('shows the permitted rows alone in %j', async (params) => {
    await limitTwo();
    const { text } = await proxied(params);
    const markers = [...markersIn(text)].filter((marker) => !marker.includes('roads'));
    expect(markers).toContain(rowMarker('demo:wells', 6));
    expect([rowMarker('demo:permits', 1), rowMarker('demo:permits', 3), rowMarker('demo:wells', 6)]).toEqual(
      expect.arrayContaining(markers),
    );
    expect(text).not.toMatch(/parcels|zone(%20|\+| )(%3D|=)(%20|\+| )3.*(;|%3B)|cql_filter/i);
  });

  test('leaves a denied layer out of the legend and of the description', async () => {
    await limitTwo();
    const legend = await proxied({
      request: 'GetLegendGraphic',
      layer: 'demo:planned',
      format: 'application/json',
    });
    expect(legend.json.Legend.map(({ layerName }) => layerName)).toEqual(['roads', 'permits', 'wells']);
    const described = await proxied({ request: 'DescribeLayer', output_format: 'application/json' });
    expect(described.json.layerDescriptions.map(({ layerName }) => layerName)).toEqual([
      'demo:roads',
      'demo:permits',
      'demo:wells',
    ]);
    expect((await proxied({ request: 'GetStyles' })).text).not.toContain('parcels');
  });

  test('draws no further layer for a style group that a client names', async () => {
    await limitTwo();
    const oracle = await direct({ layers: 'demo:fields_utm', styles: 'parcels_plain' });
    const named = sldOf(
      '<NamedLayer><Name>demo:fields_utm</Name><NamedStyle><Name>plan</Name></NamedStyle></NamedLayer>',
    );
    const inRose = await drawn([parcels.replace('demo:parcels', 'demo:fields_utm')]);
    expect(inRose.body.equals(oracle.body)).toBe(false);
    expectSameBytes(await proxied({ layers: 'demo:fields_utm', styles: 'plan' }), inRose);
    expectSameBytes(await proxied({ layers: undefined, sld_body: named }), inRose);
    expect(exceptionOf(await proxied({ layers: 'plan' })).code).toBe('LayerNotDefined');
    expect(exceptionOf(await proxied({ layers: undefined, sld_body: sldOf(plain('plan')) })).code).toBe(
      'LayerNotDefined',
    );
  });
});
