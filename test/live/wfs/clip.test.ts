import { describe, expect, test } from 'vitest';
import { transformGeometry } from '../../../src/geometry/crs/transform.js';
import { boxes, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import {
  areaOf,
  clippedTo,
  cutParcels,
  featuresIn,
  getFeature,
  idsIn,
  refusalIn,
  roundedBounds,
  versions,
} from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest' });
const ids = (layer: string, ...numbers: number[]) => numbers.map((number) => `${layer}.${number}`);

test.each([undefined, 'EPSG:4326'])('cuts a projected layer in %s', async (srsName) => {
  await live.setRules(allow('demo:fields_utm', clippedTo(boxes.field)));
  const edge = featuresIn(await live.fetch('/wfs', getFeature('demo:fields_utm', { srsName }))).at(-1)!;
  const inLonLat = srsName ? edge.geometry! : transformGeometry(edge.geometry!, 32632, 4326);
  expect([edge.id, roundedBounds(inLonLat)![2]]).toEqual(['fields_utm.3', 12]);
});

test.each(versions)(
  'declares and writes multiple geometries in %s, since a cut may break a line',
  async (version) => {
    await live.setRules(allow('demo:roads', clippedTo(boxes.field)));
    const features = featuresIn(await live.fetch('/wfs', getFeature('demo:roads', { version })));
    expect(
      features.map(({ geometry }) => geometry?.type === 'MultiLineString' && geometry.coordinates.length),
    ).toEqual([1, 1, 1, 2]);
    const schema = await live.fetch(
      '/wfs',
      getFeature('demo:roads', { version, request: 'DescribeFeatureType' }),
    );
    expect(schema.text).toMatch(/name="geom"[^>]* type="gml:Multi(LineString|Curve)PropertyType"/);
  },
);

test('leaves whole what meets the area of another role', async () => {
  await live.addUser('both', ['CUT', 'WHOLE']);
  await live.setRules(
    allow('demo:parcels', clippedTo(boxes.field), 'CUT'),
    allow('demo:parcels', { allowedArea: areaOf(boxes.b) }, 'WHOLE'),
  );
  const ask = (params = {}) =>
    live.fetch('/wfs', { as: 'both', ...getFeature('demo:parcels', { outputFormat: 'json', ...params }) });
  const bounds = Object.fromEntries(
    featuresIn(await ask()).map(({ id, geometry }) => [id, roundedBounds(geometry)]),
  );
  expect(bounds).toEqual({ ...cutParcels, 'parcels.5': [11.8, 45.15, 12.3, 45.35] });
  expect(idsIn(await ask({ bbox: '12.1,45,13,46,EPSG:4326' }))).toEqual(['parcels.5']);
});

test.each([
  { id: 'demo:parcels', box: [10.4, 45.6, 10.55, 45.9], kept: ids('parcels', 2) },
  { id: 'demo:permits', box: [10.5, 45, 11.5, 46], kept: ids('permits', 2) },
  { id: 'demo:roads', box: [10.9, 45.1, 11.2, 45.98], kept: ids('roads', 2) },
  { id: 'demo:wells', box: [10.25, 45.7, 10.5, 46], kept: ids('wells', 1) },
] as const)('neither counts nor pages what only touches the area in $id', async ({ id, box, kept }) => {
  await live.setRules(allow(id, clippedTo(box)));
  const reply = await live.fetch('/wfs', getFeature(id, { outputFormat: 'json', count: 1, startIndex: 0 }));
  expect([idsIn(reply), reply.json.numberMatched]).toEqual([kept, 1]);
});

test('keeps a line that runs along the edge', async () => {
  const allowedArea = 'SRID=4326;POLYGON((12.2 44.3, 12.8 44.8, 12.8 44.3, 12.2 44.3))';
  await live.setRules(allow('demo:roads', { allowedArea, spatialFilterType: 'CLIP' }));
  const features = featuresIn(await live.fetch('/wfs', getFeature('demo:roads', { outputFormat: 'json' })));
  expect(features.map(({ id, geometry }) => [id, roundedBounds(geometry)])).toEqual([
    ['roads.5', [12.2, 44.3, 12.8, 44.8]],
  ]);
});

test.each(versions)('cuts one polygon into two in %s', async (version) => {
  const allowedArea =
    'SRID=4326;MULTIPOLYGON(((10 45, 10.3 45, 10.3 46, 10 46, 10 45)), ((10.4 45, 11 45, 11 46, 10.4 46, 10.4 45)))';
  await live.setRules(allow('demo:permits', { allowedArea, spatialFilterType: 'CLIP' }));
  const [plot] = featuresIn(await live.fetch('/wfs', getFeature('demo:permits', { version })));
  expect(plot?.geometry).toMatchObject({ type: 'MultiPolygon', coordinates: { length: 2 } });
  const gap = getFeature('demo:permits', { version, bbox: '10.32,45,10.38,46,EPSG:4326' });
  expect(idsIn(await live.fetch('/wfs', gap))).toEqual([]);
});

describe.each([
  { id: 'demo:parcels', row: 'parcels.5', south: 45.15, north: 45.35 },
  { id: 'demo:permits', row: 'permits.3', south: 45.6, north: 45.8 },
])('a filter on $id sees the cut geometry', ({ id, row, south, north }) => {
  // Both rows reach from 11.8 to beyond 12.1, and are cut at 12.
  const box = (west: number, east: number, grow = 0) => areaOf([west, south - grow, east, north + grow]);
  const point = (x: number) => `SRID=4326;POINT(${x} ${south + 0.1})`;

  test.each([
    ["BBOX(geom, 12.1, 45, 13, 46, 'EPSG:4326')", false],
    ["BBOX(geom, 11.9, 45, 13, 46, 'EPSG:4326')", true],
    ["BBOX(geom, 1345000, 5600000, 1400000, 5800000, 'EPSG:3857')", false],
    [`INTERSECTS(geom, ${point(12.1)})`, false],
    [`INTERSECTS(geom, ${point(11.9)})`, true],
    [`DISJOINT(geom, ${point(12.1)})`, true],
    [`CONTAINS(geom, ${point(12.1)})`, false],
    [`CONTAINS(geom, ${point(11.9)})`, true],
    [`WITHIN(geom, ${box(11.7, 12.05, 0.01)})`, true],
    [`EQUALS(geom, ${box(11.8, 12)})`, true],
    [`TOUCHES(geom, ${box(12, 12.1)})`, true],
    [`OVERLAPS(geom, ${box(12.1, 13, 0.01)})`, false],
    [`OVERLAPS(geom, ${box(11.9, 13, 0.01)})`, true],
    [`CROSSES(geom, SRID=4326;LINESTRING(12.1 45, 12.1 46))`, false],
    [`CROSSES(geom, SRID=4326;LINESTRING(11.9 45, 11.9 46))`, true],
    [`DWITHIN(geom, ${point(12.15)}, 0.1, meters)`, false],
    [`DWITHIN(geom, ${point(12.05)}, 0.1, meters)`, true],
    ['area(geom) > 0.041', false],
    ['area(geom) > 0.039', true],
    ['getX(centroid(geometry())) < 11.95', true],
  ])('%s is %s', async (filter, matches) => {
    await live.setRules(allow(id, clippedTo(boxes.field)));
    const reply = await live.fetch(
      '/wfs',
      getFeature(id, { cql_filter: filter, resourceId: row, outputFormat: 'csv', propertyName: 'zone' }),
    );
    expect(idsIn(reply)).toEqual(matches ? [row] : []);
  });
});

test('cuts a property value, and refuses a sort by geometry', async () => {
  await live.setRules(allow('demo:permits', clippedTo(boxes.field)));
  const { text } = await live.fetch(
    '/wfs',
    getFeature('demo:permits', { request: 'GetPropertyValue', valueReference: 'geom' }),
  );
  expect(text).toMatch(/45\.6 12\b/);
  expect(text).not.toContain('12.2');
  expect(refusalIn(await live.fetch('/wfs', getFeature('demo:permits', { sortBy: 'geom' }))).locator).toBe(
    'sortBy',
  );
});
