import { beforeAll, describe, expect, test } from 'vitest';
import { boxes, boxWkt, useLive } from '../support/index.js';
import { allow, allowAll, limit } from '../support/rules.js';
import {
  catalogs,
  exceptionOf,
  expectMasked,
  expectSameBytes,
  map,
  meets,
  pixelsOf,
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

/** One rule for one layer. `rule` has no prefixes on the elements of the symbology. */
function styled(layer: string, version: string, rule: string, transformation = '') {
  const isOld = version === '1.0.0';
  const inner = `<FeatureTypeStyle>${transformation}<Rule>${rule}</Rule></FeatureTypeStyle>`;
  const symbology = `http://www.opengis.net/${isOld ? 'sld' : 'se'}`;
  return (
    `<sld:StyledLayerDescriptor version="${version}" xmlns="${symbology}" xmlns:sld="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc">` +
    `<sld:NamedLayer><Name>${layer}</Name><sld:UserStyle>${isOld ? inner : inner.replaceAll('CssP', 'SvgP')}</sld:UserStyle></sld:NamedLayer></sld:StyledLayerDescriptor>`
  );
}
const versions = ['1.0.0', '1.1.0'];
const property = (name: string) => `<ogc:PropertyName>${name}</ogc:PropertyName>`;
const literal = (value: string | number) => `<ogc:Literal>${value}</ogc:Literal>`;
const call = (name: string, ...args: string[]) =>
  `<ogc:Function name="${name}">${args.join('')}</ogc:Function>`;
const process = (name: string, parameters: Record<string, string>) =>
  `<Transformation>${call(name, ...Object.entries(parameters).map(([key, value]) => call('parameter', literal(key), value)))}</Transformation>`;
const square = (more = '') =>
  `<Graphic><Mark><WellKnownName>square</WellKnownName><Fill/></Mark><Size>8</Size>${more}</Graphic>`;

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });
  const proxied = (params: Query, path = '/wms') => live.fetch(path, { params: map({ layers, ...params }) });
  const direct = (params: Query) => live.direct('/wms', { params: map({ layers, ...params }) });
  beforeAll(() => live.addUser('both', ['FIRST', 'SECOND']));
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

  test.each([
    [{ defaultStyle: 'parcels_owner' }, {}],
    [{ allowedStyles: ['parcels_owner'] }, {}],
    [
      { defaultStyle: 'parcels_owner', allowedStyles: ['parcels_zone'] },
      { allowedStyles: ['parcels_plain'] },
    ],
    [{ defaultStyle: 'parcels_owner' }, { defaultStyle: 'parcels_zone' }],
  ])('keeps the style of a role with %j beside a role with %j', async (first, second) => {
    await live.setRules(
      allow(layers, { ...withoutOwner, ...second }, 'SECOND'),
      allow(layers, { ...withoutOwner, ...first }, 'FIRST'),
    );
    const asBoth = (styles: string) => live.fetch('/wms', { as: 'both', params: map({ layers, styles }) });
    expectSameBytes(await asBoth('parcels_owner'), await direct({ styles: 'parcels_owner' }));
    expect(exceptionOf(await asBoth('parcels_labels')).code).toBe('StyleNotDefined');
  });

  test("draws a role's default where the other role cannot use the layer's", async () => {
    await live.setRules(
      allow(layers, { ...showing('zone'), defaultStyle: 'parcels_zone' }, 'FIRST'),
      allow(layers, showing('zone'), 'SECOND'),
    );
    expectSameBytes(
      await live.fetch('/wms', { as: 'both', params: map({ layers }) }),
      await direct({ styles: 'parcels_zone' }),
    );
  });
});

describe("a client's style", () => {
  const live = useLive(import.meta.url, { catalog: 'rest' });
  const proxied = (params: Query) => live.fetch('/wms', { params: map(params) });
  const direct = (params: Query) => live.direct('/wms', { params: map(params) });
  const isDrawn = async (reply) =>
    (await pixelsOf(reply)).data.some((value, at) => at % 4 === 3 && value > 0);

  describe.each(versions)('in version %s', (version) => {
    const gml = 'xmlns:gml="http://www.opengis.net/gml" srsName="EPSG:4326"';
    const box =
      version === '1.0.0'
        ? `<gml:Box ${gml}><gml:coordinates>10,45.5 11,46</gml:coordinates></gml:Box>`
        : `<gml:Envelope ${gml}><gml:lowerCorner>10 45.5</gml:lowerCorner><gml:upperCorner>11 46</gml:upperCorner></gml:Envelope>`;

    test.each([
      `<ogc:Filter><ogc:PropertyIsNotEqualTo>${property('zone')}${literal(2)}</ogc:PropertyIsNotEqualTo></ogc:Filter>${red}`,
      `<ogc:Filter><ogc:PropertyIsLike wildCard="*" singleChar="." escapeChar="!">${property('name')}${literal('*r.ha*')}</ogc:PropertyIsLike></ogc:Filter>${red}`,
      `<ogc:Filter><ogc:FeatureId fid="parcels.1"/><ogc:FeatureId fid="parcels.4"/></ogc:Filter>${red}`,
      `<ogc:Filter><ogc:BBOX>${property('geom')}${box}</ogc:BBOX></ogc:Filter>${red}`,
      `<TextSymbolizer><Label>\n ${property('zone')}<![CDATA[\n]]>\n ${call('env', literal('unit'))}${literal(' of ')}9</Label><Fill/><VendorOption name="goodnessOfFit">0</VendorOption></TextSymbolizer>`,
      `<PointSymbolizer>${square(`<Rotation><ogc:Mul>${property('zone')}${literal(15)}</ogc:Mul></Rotation>`)}</PointSymbolizer>`,
    ])('draws what GeoServer draws for %s', async (rule) => {
      await live.setRules(allow(layers, { ...withoutOwner, cqlFilterRead: 'price < 200' }));
      const params = { sld_body: styled(layers, version, rule), env: 'unit:ha' };
      const expected = await direct({ ...params, cql_filter: 'price < 200' });
      expectSameBytes(await proxied(params), expected);
      expect(await isDrawn(expected)).toBe(true);
    });

    // Each view lies far inside the area, where GeoServer is handed whole features.
    test.each([
      [layers, `<PointSymbolizer>@${square()}</PointSymbolizer>`, '11.89,45.2425,11.91,45.2575'],
      [
        layers,
        `<PointSymbolizer>@${square('<AnchorPoint><AnchorPointX>6</AnchorPointX><AnchorPointY>-3</AnchorPointY></AnchorPoint>')}</PointSymbolizer>`,
        '11.89,45.2425,11.91,45.2575',
      ],
      ['demo:roads', `<PointSymbolizer>@${square()}</PointSymbolizer>`, '10.96,45.2,11.04,45.26'],
      [
        'demo:roads',
        `<LineSymbolizer><Geometry>${call('offset', '@@', literal(-0.1), literal(0.1))}</Geometry><Stroke/></LineSymbolizer>`,
        '11.86,45.31,11.94,45.36',
      ],
    ])('draws only from the visible part of %s with %s', async (layer, symbolizer, bbox) => {
      await live.setRules(limit(layer, boxes.field, 'CLIP'), allowAll);
      const drawing = (geometry?: string) => ({
        bbox,
        buffer: 200,
        sld_body: styled(
          layer,
          geometry ? '1.0.0' : version,
          symbolizer
            .replace('@@', geometry ?? property('geom'))
            .replace('@', geometry ? `<Geometry>${geometry}</Geometry>` : ''),
        ),
      });
      const expected = await direct(
        drawing(call('intersection', property('geom'), literal(boxWkt(boxes.field)))),
      );
      const [shown, whole] = [
        await pixelsOf(await proxied(drawing())),
        await pixelsOf(await direct(drawing())),
      ];
      expect(shown.data.equals((await pixelsOf(expected)).data)).toBe(true);
      expect(shown.data.equals(whole.data)).toBe(false);
    });

    test.each(['<Transformation/>', process('vec:PointStacker', { data: '', cellSize: literal(5) })])(
      'cannot compute on hidden rows behind %s',
      async (transformation) => {
        await live.setRules(allow('edit:springs', { cqlFilterRead: 'zone = 1 OR zone = 3' }));
        const answer = async (depth: number) => {
          const filter = `<ogc:Filter><ogc:PropertyIsGreaterThan><ogc:Div>${literal(1)}<ogc:Sub>${property('depth')}${literal(depth)}</ogc:Sub></ogc:Div>${literal(-5)}</ogc:PropertyIsGreaterThan></ogc:Filter>`;
          const rule = `${filter}<PointSymbolizer>${square()}</PointSymbolizer>`;
          return exceptionOf(
            await proxied({ sld_body: styled('edit:springs', version, rule, transformation) }),
          );
        };
        expect((await answer(30)).message).toContain('cannot compute with attributes');
        expect(await answer(30)).toEqual(await answer(31));
      },
    );

    test("cannot print a mosaic's filter", async () => {
      await live.setRules(allow('demo:scenes', { cqlFilterRead: "location = 'west.tif'" }));
      const printed = call('litem', property('params'), literal(1));
      for (const rule of [
        `<TextSymbolizer><Label>${printed}</Label></TextSymbolizer>`,
        `<RasterSymbolizer><Opacity>${call('strLength', printed)}</Opacity></RasterSymbolizer>`,
      ]) {
        expect(exceptionOf(await proxied({ sld_body: styled('demo:scenes', version, rule) })).locator).toBe(
          'SLD_BODY',
        );
      }
      const sld_body = styled(
        'demo:scenes',
        version,
        `<RasterSymbolizer><Geometry>${property('grid')}</Geometry></RasterSymbolizer>`,
      );
      expectSameBytes(
        await proxied({ sld_body }),
        await direct({ sld_body, cql_filter: "location = 'west.tif'" }),
      );
    });

    test('labels the visible part of a projected layer', async () => {
      await live.setRules(limit('demo:fields_utm', boxes.field, 'CLIP'), allowAll);
      const label = `<TextSymbolizer><Label>${call('round', call('Area', property('geom')))}</Label></TextSymbolizer>`;
      const rule = where('name', 'Edge Field') + label;
      const params = { bbox: '11.74,45.1,11.98,45.28', sld_body: styled('demo:fields_utm', version, rule) };
      const [shown, whole] = [await proxied(params), await direct(params)];
      expect(await isDrawn(shown)).toBe(true);
      expect((await pixelsOf(shown)).data.equals((await pixelsOf(whole)).data)).toBe(false);
    });
  });

  test('cannot name the geometry in an element that only SE 1.1 reads', async () => {
    await live.setRules(limit(layers, boxes.field, 'CLIP'), allowAll);
    const moved = call('offset', '<Geometry>geom</Geometry>', literal(-1), literal(0));
    const rule = `<PolygonSymbolizer><Geometry>${moved}</Geometry><Fill/></PolygonSymbolizer>`;
    expect(exceptionOf(await proxied({ sld_body: styled(layers, '1.1.0', rule) })).message).toContain(
      'Geometry is not an expression',
    );
  });

  test('stretches the contrast of a raster in an area over a given range', async () => {
    await live.setRules(limit('demo:dem', boxes.field), allowAll);
    const options = Object.entries({ algorithm: 'StretchToMinimumMaximum', minValue: 0, maxValue: 1000 })
      .map(([name, value]) => `<VendorOption name="${name}">${value}</VendorOption>`)
      .join('');
    const rule = `<RasterSymbolizer><ContrastEnhancement><Normalize>${options}</Normalize></ContrastEnhancement></RasterSymbolizer>`;
    const params = { sld_body: styled('demo:dem', '1.0.0', rule) };
    const [shown, whole] = [await pixelsOf(await proxied(params)), await pixelsOf(await direct(params))];
    expect(shown.at(80, 60)).toEqual(whole.at(80, 60));
    expect([shown.at(80, 60)[3], shown.at(10, 10)[3]]).toEqual([255, 0]);
  });

  test("keeps a rule's box when a transformation widens the query", async () => {
    const cql_filter = 'BBOX(the_geom, 10, 45.5, 11, 46)';
    await live.setRules(allow('demo:wells', { cqlFilterRead: cql_filter }));
    const heatmap = process('vec:Heatmap', {
      data: '',
      weightAttr: literal('depth'),
      radiusPixels: literal(40),
      outputBBOX: call('env', literal('wms_bbox')),
      outputWidth: call('env', literal('wms_width')),
      outputHeight: call('env', literal('wms_height')),
    });
    const sld_body = styled('demo:wells', '1.0.0', '<RasterSymbolizer/>', heatmap);
    expectSameBytes(await proxied({ sld_body }), await direct({ sld_body, featureid: 'wells.1,wells.2' }));
  });

  test('cannot bring an expression in through ENV', async () => {
    await live.setRules(allow(layers, withoutOwner));
    expect(exceptionOf(await proxied({ layers, env: 'mark:$\\{owner}' })).locator).toBe('ENV');
  });
});
