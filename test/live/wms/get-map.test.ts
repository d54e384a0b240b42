import { fromArrayBuffer } from 'geotiff';
import { describe, expect, test } from 'vitest';
import { boxes, boxWkt, useLive } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import {
  exceptionOf,
  expectBlank,
  expectMasked,
  expectSameBytes,
  map,
  meets,
  pixelsOf,
  type Query,
} from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest' });
const proxied = (params: Query, path = '/wms') => live.fetch(path, { params: map(params) });
const direct = (params: Query) => live.direct('/wms', { params: map(params) });
const maps = () => live.geoserver.seen.filter((seen) => /request=getmap/i.test(JSON.stringify(seen)));

describe('with no limit', () => {
  test.each([
    ['a bare name', { layers: 'parcels' }],
    [
      '1.3.0',
      {
        layers: 'demo:parcels,demo:dem',
        version: '1.3.0',
        srs: undefined,
        crs: 'EPSG:4326',
        bbox: '44,9,47,13',
      },
    ],
    [
      'a CRS with no code',
      { layers: 'demo:roads', srs: 'AUTO:42001,9001,11,45', bbox: '500000,4900000,800000,5200000' },
    ],
    [
      'styles and filters',
      { layers: 'demo:parcels,demo:roads', styles: 'parcels_zone,', cql_filter: 'zone = 1;lanes > 1' },
    ],
    [
      'an XML filter',
      {
        layers: 'demo:wells',
        filter:
          '<Filter><PropertyIsEqualTo><PropertyName>zone</PropertyName><Literal>2</Literal></PropertyIsEqualTo></Filter>',
      },
    ],
    ['feature ids', { layers: 'demo:wells,demo:roads', featureid: 'wells.1,roads.2' }],
    ['a sort order', { layers: 'demo:parcels', sortBy: 'price D', maxFeatures: 2 }],
    ['dimensions', { layers: 'demo:readings', time: '2024-01-01', elevation: '100/200' }],
    ['a filter on a mosaic', { layers: 'demo:scenes', cql_filter: "location = 'west.tif'" }],
    [
      'vendor parameters',
      {
        layers: 'demo:dem,demo:roads',
        format_options: 'dpi:180;antialias:none',
        interpolations: 'bilinear,',
        angle: 20,
        buffer: 9,
        env: 'a:b',
        dpi: 96,
      },
    ],
    ['a clip', { layers: 'demo:parcels', clip: boxWkt(boxes.a) }],
    [
      'names that are not ASCII',
      { layers: 'intl:реки,intl:old town', cql_filter: `"название" = 'Река 2';INCLUDE` },
    ],
    ['a background', { layers: 'demo:roads', format: 'image/jpeg', bgcolor: '0x102030', transparent: false }],
    ['SVG', { layers: 'demo:roads', format: 'image/svg+xml' }],
    ['UTFGrid', { layers: 'demo:wells', format: 'utfgrid' }],
  ])("gives GeoServer's own bytes for %s", async (_, params) => {
    await live.setRules(allowAll);
    expectSameBytes(await proxied(params), await direct(params));
  });

  test.each(['/ows', '/demo/wms', '/demo/parcels/ows'])('serves %s, by GET and as a form', async (path) => {
    await live.setRules(allowAll);
    const params = { layers: 'parcels', styles: 'outline' };
    expectSameBytes(await proxied(params, path), await direct(params));
    expectSameBytes(await live.fetch(path, { form: map(params) }), await direct(params));
  });

  test("keeps GeoServer's words for a fault in the request", async () => {
    await live.setRules(allowAll);
    const params = { layers: 'demo:wells', styles: 'none' };
    expect(exceptionOf(await proxied(params))).toEqual(exceptionOf(await direct(params)));
  });
});

describe('a row filter', () => {
  test.each([
    ['alone', { layers: 'demo:parcels' }, 'zone = 1'],
    [
      "with the client's",
      { layers: 'demo:parcels', cql_filter: 'price > 200 OR zone = 2' },
      'zone = 1 AND price > 200',
    ],
    ['with feature ids', { layers: 'demo:parcels', featureid: 'parcels.1,parcels.2' }, "IN ('parcels.1')"],
    ['in its own slot', { layers: 'demo:roads,demo:parcels' }, 'INCLUDE;zone = 1'],
    ['with tiled=true', { layers: 'demo:parcels', tiled: true }, 'zone = 1'],
  ])('holds %s', async (_, params, byHand) => {
    await live.setRules(allow('demo:parcels', { cqlFilterRead: 'zone = 1' }), allowAll);
    expectSameBytes(await proxied(params), await direct({ layers: params.layers, cql_filter: byHand }));
  });

  test('holds for a request in XML', async () => {
    await live.setRules(allow('demo:parcels', { cqlFilterRead: 'zone = 1' }));
    const xml = `<ogc:GetMap xmlns:ogc="http://www.opengis.net/ows" xmlns:gml="http://www.opengis.net/gml" version="1.1.1" service="WMS">
      <StyledLayerDescriptor version="1.0.0"><NamedLayer><Name>demo:parcels</Name><NamedStyle><Name>parcels_zone</Name></NamedStyle></NamedLayer></StyledLayerDescriptor>
      <BoundingBox srsName="http://www.opengis.net/gml/srs/epsg.xml#4326">
        <gml:coord><gml:X>9</gml:X><gml:Y>44</gml:Y></gml:coord><gml:coord><gml:X>13</gml:X><gml:Y>47</gml:Y></gml:coord></BoundingBox>
      <Output><Format>image/png</Format><Transparent>true</Transparent><Size><Width>160</Width><Height>120</Height></Size></Output></ogc:GetMap>`;
    expectSameBytes(
      await live.fetch('/wms', { xml }),
      await direct({ layers: 'demo:parcels', styles: 'parcels_zone', cql_filter: 'zone = 1' }),
    );
  });

  test('selects the granules of a mosaic, and is refused on a plain raster', async () => {
    const cqlFilterRead = "location = 'east.tif'";
    await live.setRules(allow('demo:scenes', { cqlFilterRead }), allow('demo:dem', { cqlFilterRead }));
    expectSameBytes(
      await proxied({ layers: 'demo:scenes' }),
      await direct({ layers: 'demo:scenes', cql_filter: cqlFilterRead }),
    );
    expect(exceptionOf(await proxied({ layers: 'demo:dem' })).message).toMatch(/cannot be filtered/);
  });
});

describe('an area', () => {
  const frames = [
    { srs: 'EPSG:4326', bbox: '9,44,13,47' },
    { srs: 'EPSG:3857', bbox: '1000000,5460000,1450000,5950000' },
    { srs: 'EPSG:32632', bbox: '500000,4880000,820000,5200000' },
  ];
  const layers = [
    ['demo:parcels', meets('geom', boxes.field)],
    ['demo:fields_utm', meets('geom', boxes.field)],
    ['demo:ortho', undefined],
    ['demo:dem', undefined],
  ];

  test.each(
    frames.flatMap((frame) => layers.map(([layers, cql_filter]) => ({ ...frame, layers, cql_filter }))),
  )('masks $layers in $srs', async ({ cql_filter, ...params }) => {
    await live.setRules(limit(params.layers!, boxes.field), allowAll);
    await expectMasked(await proxied(params), await direct({ ...params, cql_filter }), {
      ...params,
      boxes: [boxes.field],
    });
  });

  test('reads the axes of 1.3.0', async () => {
    await live.setRules(limit('demo:ortho', boxes.a), allowAll);
    const params = {
      layers: 'demo:ortho',
      version: '1.3.0',
      srs: undefined,
      crs: 'EPSG:4326',
      bbox: '44,9,47,13',
    };
    await expectMasked(await proxied(params), await direct(params), { boxes: [boxes.a] });
  });

  test.each([30, -120])('follows a view that is turned by %d degrees', async (angle) => {
    await live.setRules(limit('demo:roads', boxes.a), allowAll);
    const params = { layers: 'demo:roads', styles: 'roads_wide', angle };
    await expectMasked(
      await proxied(params),
      await direct({ ...params, cql_filter: meets('geom', boxes.a) }),
      { angle, boxes: [boxes.a] },
    );
  });

  test.each([
    ['image/png', 0],
    ['image/png8', 40],
    ['image/gif', 40],
    ['image/tiff', 0],
    ['image/geotiff', 0],
    ['image/vnd.jpeg-png8', 120],
    ['image/jpeg', 120],
  ])('fills the rest of %s with the background', async (format, tolerance) => {
    await live.setRules(limit('demo:ortho', boxes.field), allowAll);
    const params = { layers: 'demo:ortho', transparent: false, bgcolor: '0x204080' };
    const reply = await proxied({ ...params, format });
    expect(reply.contentType).toBe((await direct({ ...params, format, width: 8, height: 8 })).contentType);
    await expectMasked(reply, await direct(params), {
      boxes: [boxes.field],
      background: [0x20, 0x40, 0x80, 255],
      tolerance,
    });
  });

  test('georeferences a masked GeoTIFF', async () => {
    await live.setRules(limit('demo:ortho', boxes.field), allowAll);
    const { body } = await proxied({ layers: 'demo:ortho', format: 'image/geotiff', ...frames[2] });
    const image = await (await fromArrayBuffer(new Uint8Array(body).buffer)).getImage();
    expect(image.getBoundingBox().join()).toBe(frames[2].bbox);
    expect(image.getGeoKeys()).toMatchObject({ ProjectedCSTypeGeoKey: 32632 });
  });

  test('passes a view inside it on untouched, and asks nothing for one outside', async () => {
    await live.setRules(limit('demo:parcels', boxes.field), allowAll);
    await expectBlank(await proxied({ layers: 'demo:parcels', bbox: '9.2,44.2,9.9,44.9' }));
    expect(maps()).toHaveLength(0);
    const inside = { layers: 'demo:parcels', bbox: '10.6,45.5,10.8,45.7' };
    expectSameBytes(await proxied(inside), await direct(inside));
  });

  test('keeps the symbol of a feature outside it from reaching in', async () => {
    await live.setRules(limit('demo:wells', [10.251, 45, 12, 46]), allowAll);
    const params = {
      layers: 'demo:wells',
      styles: 'wells_large',
      bbox: '10.252,45.7,10.4,45.8',
      buffer: 500,
    };
    expect((await pixelsOf(await direct(params))).at(0, 60)[3]).toBeGreaterThan(0);
    await expectBlank(await proxied(params));
  });

  test('draws layers with different areas in order', async () => {
    await live.setRules(limit('demo:ortho', boxes.field), limit('demo:parcels', boxes.a, 'CLIP'), allowAll);
    const shown = await pixelsOf(await proxied({ layers: 'demo:ortho,demo:parcels,demo:roads' }));
    const oracles = {
      a: 'demo:ortho,demo:parcels,demo:roads',
      field: 'demo:ortho,demo:roads',
      outside: 'demo:roads',
    };
    const windows = { a: [42, 42, 78, 58], field: [42, 63, 118, 78], outside: [0, 82, 159, 119] };
    for (const [where, layers] of Object.entries(oracles)) {
      const expected = await pixelsOf(await direct({ layers }));
      const [left, top, right, bottom] = windows[where as keyof typeof windows];
      let worst = 0;
      for (let y = top; y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const [a, b] = [shown.at(x, y), expected.at(x, y)];
          if (a[3] > 30 || b[3] > 30) {
            worst = Math.max(worst, ...a.map((value, band) => Math.abs(value - b[band])));
          }
        }
      }
      expect(worst, where).toBeLessThan(6);
    }
  });

  test.each(['image/svg+xml', 'application/pdf'])('refuses %s', async (format) => {
    await live.setRules(limit('demo:parcels', boxes.a), allowAll);
    expect(exceptionOf(await proxied({ layers: 'demo:parcels', format })).message).toMatch(
      /not available for a layer with a limited area/,
    );
  });

  test("lets a client's filter see only what a clip leaves", async () => {
    await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
    await expectBlank(
      await proxied({ layers: 'demo:parcels', cql_filter: 'BBOX(geom, 12.25, 45.65, 12.4, 45.8)' }),
    );
  });
});

describe('a denied layer', () => {
  test.each(['1.1.1', '1.3.0'])('looks absent in %s', async (version) => {
    await live.setRules(deny('demo:wells'), allowAll);
    const [denied, absent] = [
      await proxied({ version, layers: 'demo:roads,demo:wells' }),
      await direct({ version, layers: 'demo:roads,demo:wellz' }),
    ];
    expect(exceptionOf(denied)).toEqual({
      ...exceptionOf(absent),
      message: 'Could not find layer demo:wells',
    });
    expect(denied.contentType).toBe(absent.contentType);
  });

  test.each(['MIXED', 'CHALLENGE'] as const)('asks for a login in %s mode', async (catalogMode) => {
    await live.setRules(allow('demo:wells', { cqlFilterRead: 'EXCLUDE', catalogMode }), allowAll);
    const reply = await proxied({ layers: 'demo:wells', exceptions: 'application/vnd.ogc.se_blank' });
    expect([reply.status, reply.headers['www-authenticate']]).toEqual([401, 'Basic realm="GeoServer Realm"']);
    expect((await proxied({ layers: 'demo:town' })).status).toBe(catalogMode === 'MIXED' ? 200 : 401);
    const legend = await live.fetch('/wms', {
      params: { request: 'GetLegendGraphic', format: 'image/png', layer: 'demo:wells' },
    });
    expect(legend.status).toBe(catalogMode === 'MIXED' ? 401 : 200);
  });

  test('is reported in the format that the client asks for', async () => {
    await live.setRules();
    await expectBlank(await proxied({ layers: 'demo:wells', exceptions: 'BLANK' }));
    expect(
      await pixelsOf(await proxied({ layers: 'demo:wells', exceptions: 'application/vnd.ogc.se_inimage' })),
    ).toMatchObject({ width: 160, height: 120 });
    expect((await proxied({ layers: 'demo:none', exceptions: 'application/json' })).json).toEqual(
      (await direct({ layers: 'demo:none', exceptions: 'application/json' })).json,
    );
  });
});

test.each([
  [{ bbox: '1,2,3' }, 'BBOX'],
  [{ bbox: '3,2,1,4' }, 'BBOX'],
  [{ width: 'wide' }, 'WIDTH'],
  [{ height: undefined }, 'HEIGHT'],
  [{ format: undefined }, 'FORMAT'],
  [{ bgcolor: 'blue' }, 'BGCOLOR'],
  [{ cql_filter: 'zone =' }, 'CQL_FILTER'],
  [{ cql_filter: 'INCLUDE', featureid: 'a' }, 'CQL_FILTER'],
  [{ layers: 'demo:wells,demo:roads', cql_filter: 'zone = 1' }, 'CQL_FILTER'],
  [{ clip: 'POINT (1 2)' }, 'CLIP'],
  [{ sld: 'http://elsewhere.invalid/a.sld' }, 'SLD'],
  [{ remote_ows_url: 'http://elsewhere.invalid/wfs' }, 'REMOTE_OWS_URL'],
])('names the parameter at fault in %j', async (params, locator) => {
  await live.setRules(allowAll);
  expect(exceptionOf(await proxied({ layers: 'demo:wells', ...params }))).toMatchObject({
    status: 200,
    locator,
  });
  expect(maps()).toHaveLength(0);
});
