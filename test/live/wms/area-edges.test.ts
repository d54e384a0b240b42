import { afterAll, describe, expect, test } from 'vitest';
import { sldOf } from '../support/dataset/portrayal.js';
import { boxes, boxWkt, useLive, type Reply } from '../support/index.js';
import { allow, allowAll, limit } from '../support/rules.js';
import { groundOf, inside, protocols, type Tile } from '../tiles/support.js';
import { expectBlank, expectMasked, expectSameBytes, map, meets, pixelsOf, type Query } from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest' });
const proxied = (params: Query) => live.fetch('/wms', { params: map(params) });
const direct = (params: Query) => live.direct('/wms', { params: map(params) });
const sent = () => JSON.stringify(live.geoserver.seen);

describe('a raster', () => {
  test.each([3, 1])('shows nothing of a small area in %d huge pixels a side', async (side) => {
    await live.setRules(limit('demo:dem', [10.95, 45.45, 11.05, 45.55]), allowAll);
    const params = { layers: 'demo:dem', bbox: '9.5,44,12.5,47', width: side, height: side };
    expect((await pixelsOf(await direct(params))).at(side >> 1, side >> 1)[3]).toBe(255);
    await expectBlank(await proxied(params));
  });

  test('loses two pixels of its rim when a pixel is two cells wide', async () => {
    await live.setRules(limit('demo:dem', [10.02, 45.02, 11.98, 45.98]), allowAll);
    const params = { layers: 'demo:dem', width: 40, height: 30 };
    await expectMasked(await proxied(params), await direct(params), { boxes: [[10.2, 45.2, 11.8, 45.8]] });
  });

  test('loses that rim in a view that lies wholly inside, too', async () => {
    await live.setRules(limit('demo:dem', [9.99, 44.99, 12.01, 46.01]), allowAll);
    const params = { layers: 'demo:dem', bbox: '10,45,12,46', width: 20, height: 10 };
    await expectMasked(await proxied(params), await direct(params), {
      bbox: params.bbox,
      boxes: [[10.2, 45.2, 11.8, 45.8]],
    });
  });

  test('loses one cell of its rim to bicubic interpolation', async () => {
    await live.setRules(limit('demo:dem', boxes.field), allowAll);
    const params = { layers: 'demo:dem', interpolations: 'bicubic' };
    await expectMasked(await proxied(params), await direct(params), {
      boxes: [[10.05, 45.05, 11.95, 45.95]],
    });
  });
});

describe('a raster whose colours are stretched', () => {
  const contrast = (method: string) =>
    sldOf(
      `<NamedLayer><Name>demo:dem</Name><UserStyle><FeatureTypeStyle><Rule><RasterSymbolizer>${method}</RasterSymbolizer></Rule></FeatureTypeStyle></UserStyle></NamedLayer>`,
    );
  const grey = async (reply: Reply, column: number) => (await pixelsOf(reply)).at(column, 30)[0];

  test.each([
    { styles: 'raster' },
    { sld_body: contrast('<ContrastEnhancement><Normalize/></ContrastEnhancement>') },
  ])('goes from black to white within the area, whatever lies outside: %#', async (style) => {
    await live.setRules(limit('demo:dem', boxes.field), allowAll);
    const params = { layers: 'demo:dem', width: 80, height: 60, ...style };
    const [limited, whole] = [await proxied(params), await direct(params)];
    // The ground rises from west to east, and the area spans the columns 20 to 59.
    expect([await grey(whole, 20), await grey(whole, 59)].map((value) => Math.round(value / 64))).toEqual([
      1, 3,
    ]);
    expect([await grey(limited, 20), await grey(limited, 59)].map((value) => Math.round(value / 64))).toEqual(
      [0, 4],
    );
  });

  test('is blank where the area holds none of it', async () => {
    await live.setRules(limit('demo:dem', [13.5, 45, 14, 46]), allowAll);
    await expectBlank(
      await proxied({ layers: 'demo:dem', styles: 'raster', bbox: '12,44,16,47', width: 80, height: 60 }),
    );
  });

  test('is not cut upstream if it holds bytes', async () => {
    await live.setRules(limit('demo:ortho', boxes.field), allowAll);
    const params = { layers: 'demo:ortho' };
    const reply = await proxied(params);
    expect(sent()).not.toMatch(/clip=/i);
    await expectMasked(reply, await direct(params), { boxes: [boxes.field] });
  });
});

describe('a polygon that GeoServer cannot cut', () => {
  const bowTie = '11.5,45.2 12.4,45.8 12.4,45.2 11.5,45.8 11.5,45.2';
  const insert = `<Transaction xmlns="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml" service="WFS" version="1.0.0"><Insert><plots xmlns="http://fenceline.example/edit"><geom><gml:Polygon><gml:outerBoundaryIs><gml:LinearRing><gml:coordinates>${bowTie}</gml:coordinates></gml:LinearRing></gml:outerBoundaryIs></gml:Polygon></geom><code>P-9</code></plots></Insert></Transaction>`;
  const area = 'POLYGON((10 45, 12 45, 12.2 46, 10 46, 10 45))';
  afterAll(() => live.geoserver.restore('edit:plots'));

  test('is drawn whole and masked', async () => {
    await live.direct('/wfs', { xml: insert });
    await live.setRules(allow('edit:plots', { allowedArea: area, spatialFilterType: 'CLIP' }));
    const params = { layers: 'edit:plots', width: 80, height: 60 };
    expect((await direct({ ...params, clip: area })).text).toContain('ServiceException');
    const [shown, whole] = [await pixelsOf(await proxied(params)), await pixelsOf(await direct(params))];
    expect(shown.at(52, 30)).toEqual(whole.at(52, 30));
    expect([shown.at(52, 30)[3], whole.at(66, 30)[3], shown.at(66, 30)[3]]).toEqual([255, 255, 0]);
  });
});

describe('shapes under a clip', () => {
  const clip = boxWkt(boxes.field);
  const markers = { layers: 'demo:parcels', styles: 'point' };
  /** Around the centre of what the area leaves of East Marsh. The centre of the whole lies outside. */
  const cutCentre = { bbox: '11.85,45.2,11.95,45.3', width: 40, height: 40 };
  const alphaAtCentre = async (params: Query) => (await pixelsOf(await proxied(params))).at(20, 20)[3];

  test.each([
    markers,
    { layers: 'demo:parcels', styles: 'demo:outline' },
    { layers: 'demo:roads', styles: 'roads_wide' },
    { layers: 'demo:permits', styles: 'point' },
  ])('are cut before $layers is drawn in $styles, and then masked', async (params) => {
    await live.setRules(limit(params.layers, boxes.field, 'CLIP'), allowAll);
    await expectMasked(await proxied(params), await direct({ ...params, clip }), {
      boxes: [boxes.field],
      tolerance: 2,
    });
  });

  test('are cut in a projected layer, for a map with the latitude first', async () => {
    await live.setRules(limit('demo:fields_utm', boxes.field, 'CLIP'), allowAll);
    const params = { layers: 'demo:fields_utm', styles: 'point' };
    const reply = await proxied({ ...params, version: '1.3.0', crs: 'EPSG:4326', bbox: '44,9,47,13' });
    const edge = Array.from({ length: 101 }, (_, at) => `12 ${45 + at / 100}`).join();
    const south = Array.from({ length: 200 }, (_, at) => `${10 + at / 100} 45`).join();
    const oracle = await direct({ ...params, clip: `POLYGON((${south},${edge},10 46,10 45))` });
    await expectMasked(reply, oracle, { boxes: [boxes.field], tolerance: 20 });
  });

  test('have their marker in the same place in a view wholly inside', async () => {
    await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
    await expectBlank(await direct({ ...markers, ...cutCentre, clip }));
    expect(await alphaAtCentre({ ...markers, ...cutCentre })).toBe(255);
  });

  test('show no trace of the cut in a view wholly inside', async () => {
    await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
    const stroke = '<Stroke><CssParameter name="stroke-width">12</CssParameter></Stroke>';
    const rule = `<Rule><PolygonSymbolizer>${stroke}</PolygonSymbolizer></Rule>`;
    const sld_body = `<StyledLayerDescriptor version="1.0.0"><NamedLayer><Name>demo:parcels</Name><UserStyle><FeatureTypeStyle>${rule}</FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>`;
    const { data } = await pixelsOf(await proxied({ ...cutCentre, sld_body }));
    // A hairline can round up to one part in 255.
    expect(Math.max(...data.filter((_, at) => at % 4 === 3))).toBeLessThanOrEqual(1);
    expect(sent()).toMatch(/CLIP/);
  });

  test("are cut to the part of the client's clip that lies in the area", async () => {
    await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
    expect(await alphaAtCentre({ ...markers, ...cutCentre, clip: boxWkt([11, 44, 13, 47]) })).toBe(255);
    const beyond = { layers: 'demo:parcels', styles: 'demo:outline', clip: boxWkt([12.001, 45, 13, 46]) };
    expect((await pixelsOf(await direct(beyond))).at(119, 70)[3]).toBeGreaterThan(0);
    await expectBlank(await proxied(beyond));
  });

  test('leave the other layers of a map whole', async () => {
    await live.setRules(limit('demo:parcels', boxes.a, 'CLIP'), allowAll);
    const shown = await pixelsOf(await proxied({ layers: 'demo:parcels,demo:wells' }));
    expect(shown.at(20, 100)).toEqual([0, 0x55, 0xff, 255]);
  });

  test('stay whole under an area that only selects', async () => {
    await live.setRules(limit('demo:parcels', boxes.field), allowAll);
    const oracle = await direct({ ...markers, cql_filter: meets('geom', boxes.field) });
    await expectMasked(await proxied(markers), oracle, { boxes: [boxes.field] });
  });
});

describe.each(['WMTS', 'tiled=true'])('a tile by %s', (protocol) => {
  const tileOf = protocols[protocol];

  test('in a plain style is not cut well inside a clip', async () => {
    await live.setRules(limit('demo:parcels', boxes.everything, 'CLIP'), allowAll);
    const call = tileOf('demo:parcels', inside);
    expectSameBytes(await live.fetch(...call), await live.direct(...call));
    expect(sent()).not.toMatch(/CLIP|CQL_FILTER/);
  });

  test('just inside is rendered, since the cached one may hold the rim of a symbol outside', async () => {
    const tile: Tile = { set: 'EPSG:4326', level: 8, row: 63, column: 271 };
    const [west, south, east, north] = groundOf(tile).bbox.split(',').map(Number);
    await live.setRules(
      limit('demo:wells', [west - 0.005, south - 0.005, east + 0.005, north + 0.005]),
      allowAll,
    );
    await live.fetch(...tileOf('demo:wells', tile));
    expect(sent()).toMatch(/INTERSECTS/);
  });
});
