import { describe, expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import { allow, allowAll, limit } from '../support/rules.js';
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

const layers = 'demo:parcels';
const withoutOwner = showing('geom', 'name', 'zone', 'tag');

const sld = (rule: string, transformation = '') =>
  `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc"><NamedLayer><Name>${layers}</Name>` +
  `<UserStyle><FeatureTypeStyle>${transformation}<Rule>${rule}</Rule></FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>`;
const red =
  '<PolygonSymbolizer><Fill><CssParameter name="fill">#ff0000</CssParameter></Fill></PolygonSymbolizer>';
const where = (attribute: string, value: string) =>
  `<ogc:Filter><ogc:PropertyIsEqualTo><ogc:PropertyName>${attribute}</ogc:PropertyName><ogc:Literal>${value}</ogc:Literal></ogc:PropertyIsEqualTo></ogc:Filter>`;

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });
  const proxied = (params: Query, path = '/wms') => live.fetch(path, { params: map({ layers, ...params }) });
  const direct = (params: Query) => live.direct('/wms', { params: map({ layers, ...params }) });
  const legend = (params: Query) => ({
    params: {
      service: 'WMS',
      version: '1.1.1',
      request: 'GetLegendGraphic',
      format: 'image/png',
      layer: layers,
      ...params,
    },
  });

  test.each([
    [{ defaultStyle: 'parcels_zone' }, undefined, 'parcels_zone'],
    [{ defaultStyle: 'parcels_zone' }, 'parcels_labels', 'parcels_labels'],
    [{ allowedStyles: ['parcels_zone', 'parcels_plain'] }, undefined, 'parcels_plain'],
    [{ allowedStyles: ['parcels_zone', 'demo:outline'] }, undefined, 'demo:outline'],
    [{ allowedStyles: ['outline'] }, 'demo:outline', 'demo:outline'],
    [withoutOwner, 'parcels_zone', 'parcels_zone'],
    [{ ...withoutOwner, allowedStyles: ['parcels_owner'] }, 'parcels_owner', 'parcels_owner'],
  ])('under %j, the style %s draws %s', async (details, styles, drawn) => {
    await live.setRules(allow(layers, details));
    expectSameBytes(await proxied({ styles }), await direct({ styles: drawn }));
    expectSameBytes(
      await live.fetch('/wms', legend({ style: styles })),
      await live.direct('/wms', legend({ style: drawn })),
    );
  });

  test.each([
    [{ allowedStyles: ['parcels_plain'] }, 'parcels_zone'],
    [withoutOwner, 'parcels_owner'],
    [withoutOwner, 'parcels_labels'],
    [showing('zone'), 'parcels_plain'],
  ])('under %j, the style %s is refused', async (details, styles) => {
    await live.setRules(allow(layers, details));
    expect(exceptionOf(await proxied({ styles })).code).toBe('StyleNotDefined');
    expect(exceptionOf(await proxied({ styles }, '/demo/wms')).code).toBe('StyleNotDefined');
    expect(exceptionOf(await live.fetch('/wms', legend({ style: styles }))).code).toBe('StyleNotDefined');
  });

  test('keeps the text of a style that reads a hidden attribute to itself', async () => {
    await live.setRules(allow(layers, { ...withoutOwner, allowedStyles: ['parcels_owner', 'parcels_zone'] }));
    expect(
      (await live.fetch('/wms', legend({ style: 'parcels_zone', format: 'application/json' }))).text,
    ).toContain('zone');
    expect(
      exceptionOf(await live.fetch('/wms', legend({ style: 'parcels_owner', format: 'application/json' })))
        .locator,
    ).toBe('format');
    const { text } = await live.fetch('/wms', { params: { version: '1.1.1', request: 'GetStyles', layers } });
    expect([...text.matchAll(/<sld:UserStyle>\s*<sld:Name>([^<]*)/g)].map(([, name]) => name)).toEqual([
      'parcels_zone',
    ]);
  });

  test.each([
    { cql_filter: "NAME LIKE 'H%'" },
    { sortBy: 'NAME D' },
    { sld_body: sld(where('NAME', 'x') + red) },
  ])('answers %j for a hidden attribute as for an unknown one', async (params) => {
    await live.setRules(allow(layers, withoutOwner));
    const answer = async (name: string) =>
      (await proxied(JSON.parse(JSON.stringify(params).replace('NAME', name)))).text.replace(name, 'NAME');
    expect(await answer('owner')).toContain('ServiceException');
    expect(await answer('owner')).toBe(await answer('nobody'));
  });

  test('counts only the permitted rows in a legend', async () => {
    await live.setRules(allow(layers, { cqlFilterRead: 'zone = 1' }));
    const params = {
      style: 'parcels_zone',
      legend_options: 'countMatched:true;fontAntiAliasing:false',
      bbox: '9,44,13,47',
      srs: 'EPSG:4326',
      srcwidth: 400,
      srcheight: 300,
    };
    const counted = await live.fetch('/wms', legend(params));
    expectSameBytes(counted, await live.direct('/wms', legend({ ...params, cql_filter: 'zone = 1' })));
    expect(counted.body.equals((await live.direct('/wms', legend(params))).body)).toBe(false);
  });

  test("takes QGIS's spellings of the legend request", async () => {
    await live.setRules(allowAll);
    const params = {
      request: 'GetLegendGraphics',
      layer: undefined,
      layers,
      styles: 'parcels_zone',
      sld_version: '1.1.0',
    };
    expectSameBytes(
      await live.fetch('/wms', legend(params)),
      await live.direct('/wms', legend({ style: 'parcels_zone' })),
    );
  });

  test.each([{}, { layers: undefined }])(
    "draws a client's SLD under the rule's filter, with %j",
    async (params) => {
      await live.setRules(allow(layers, { ...withoutOwner, cqlFilterRead: "landuse = 'farm'" }));
      const sld_body = sld(where('zone', '2') + red);
      expectSameBytes(
        await proxied({ ...params, sld_body }),
        await direct({ sld_body, cql_filter: "landuse = 'farm'" }),
      );
      expectSameBytes(
        await live.fetch('/wms', legend({ sld_body })),
        await live.direct('/wms', legend({ sld_body })),
      );
    },
  );

  test("draws a client's SLD 1.1 beside a published style", async () => {
    await live.setRules(limit(layers, boxes.a, 'CLIP'), limit('demo:roads', boxes.a), allowAll);
    const sld_body = `<StyledLayerDescriptor version="1.1.0" xmlns="http://www.opengis.net/sld" xmlns:se="http://www.opengis.net/se" xmlns:ogc="http://www.opengis.net/ogc">
      <NamedLayer><se:Name>${layers}</se:Name><UserStyle><se:Name>mine</se:Name><se:FeatureTypeStyle><se:Rule>${where('zone', '1')}
      <se:PolygonSymbolizer><se:Fill><se:SvgParameter name="fill">#00ff00</se:SvgParameter></se:Fill></se:PolygonSymbolizer></se:Rule></se:FeatureTypeStyle></UserStyle></NamedLayer>
      <NamedLayer><se:Name>demo:roads</se:Name><NamedStyle><se:Name>roads_wide</se:Name></NamedStyle></NamedLayer></StyledLayerDescriptor>`;
    const cql_filter = `${meets('geom', boxes.a)};${meets('geom', boxes.a)}`;
    await expectMasked(
      await proxied({ layers: undefined, sld_body }),
      await direct({ layers: undefined, sld_body, cql_filter }),
      { boxes: [boxes.a] },
    );
  });

  test('refuses an SLD where the styles are listed, and one that names a denied layer', async () => {
    await live.setRules(allow(layers, { allowedStyles: ['parcels_plain'] }));
    expect(exceptionOf(await proxied({ sld_body: sld(red) })).locator).toBe('SLD_BODY');
    expect(
      exceptionOf(await proxied({ layers: undefined, sld_body: sld(red).replace(layers, 'demo:wells') }))
        .code,
    ).toBe('LayerNotDefined');
  });
});
