import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { areaContainsPoint, areaIntersects, cutBounds } from '../../src/geometry/areas/query.js';
import { areaFromGeoJson, emptyArea, parseArea } from '../../src/geometry/areas/area.js';
import { allowedArea, intersectAreas, uniteAreas } from '../../src/geometry/areas/combine.js';
import { crop } from '../../src/geometry/shapes/crop.js';
import { polygonsToJts } from '../../src/geometry/shapes/jts.js';
import { overlayPolygons } from '../../src/geometry/shapes/overlay.js';
import { areaLiteral } from '../../src/geometry/areas/literal.js';
import { boundsOf, boxRing } from '../../src/geometry/shapes/positions.js';
import { relates } from '../../src/geometry/shapes/predicates.js';
import { makeValid } from '../../src/geometry/shapes/repair.js';
import { Shape } from '../../src/geometry/shapes/shape.js';
import { traceOverlay } from '../../src/geometry/shapes/trace.js';
import { transformer, transformGeometry } from '../../src/geometry/crs/transform.js';
import { box, gridBoxes, scribbles, seeded, sizeOf, wkt } from './support.js';

const world = box([-180, -90, 180, 90]);

describe('parseArea', () => {
  test.each([
    ['POINT(1 2)', 'not a POINT'],
    ['SRID=99999;POLYGON((0 0,1 0,1 1,0 0))', 'EPSG:99999 is not a known'],
    ['POLYGON((500000 5000000,600000 5000000,600000 5100000,500000 5000000))', 'SRID=n'],
    ['SRID=32632;POLYGON((0 0,1e12 0,1 1,0 0))', 'outside the range of EPSG:32632'],
  ])('refuses %s', (text, message) => {
    expect(() => parseArea(text)).toThrow(message);
  });

  test.each([
    ['a bow-tie', 'POLYGON((0 0,2 2,2 0,0 2,0 0))', 2],
    ['overlapping polygons', 'MULTIPOLYGON(((0 0,2 0,2 2,0 2,0 0)),((1 1,3 1,3 3,1 3,1 1)))', 7],
    ['a polygon inside another', 'MULTIPOLYGON(((0 0,4 0,4 4,0 4,0 0)),((1 1,2 1,2 2,1 2,1 1)))', 16],
    ['a hole outside its shell', 'POLYGON((0 0,1 0,1 1,0 1,0 0),(5 5,6 5,6 6,5 5))', 1],
    ['a ring with no inside', 'POLYGON((0 0,1 1,2 2,0 0))', 0],
    ['an empty polygon', 'POLYGON EMPTY', 0],
    ['a box across the antimeridian', 'POLYGON((170 0,190 0,190 1,170 1,170 0))', 20],
  ])('reads %s', (_what, text, size) => {
    expect(sizeOf(parseArea(text).geometry.coordinates)).toBeCloseTo(size);
  });

  test.each([
    {
      what: 'the south pole',
      area: box([-1e6, -1e6, 1e6, 1e6], 3031),
      inside: [123, -89],
      outside: [0, -70],
    },
    { what: 'the north pole', area: box([-1e6, -1e6, 1e6, 1e6], 3413), inside: [-179, 88], outside: [0, 60] },
    {
      what: 'the antimeridian',
      area: box([7e5, 0, 1e6, 1e5], 32660),
      inside: [-179.5, 0.5],
      outside: [0, 0.5],
    },
    {
      what: 'the Mercator world',
      area: box([-20037508, -1e7, 20037508, 1e7], 3395),
      inside: [0, 0],
      outside: [0, 80],
    },
  ])('reprojects an area that holds $what', ({ area, inside, outside }) => {
    expect([inside, outside].map((point) => areaContainsPoint(area, point, 4326))).toEqual([true, false]);
  });

  test('keeps the course of a long projected edge to a few centimetres', () => {
    const area = box([400_000, 5_000_000, 700_000, 5_200_000], 32632);
    const holds = (y: number) => areaContainsPoint(area, transformer(32632, 4326)([543_210, y]), 4326);
    expect([holds(5_000_000.05), holds(4_999_999.95)]).toEqual([true, false]);
  });

  test('repairs any scribble into valid polygons', () => {
    fc.assert(
      fc.property(scribbles, (polygons) => polygonsToJts(makeValid(polygons)).isValid()),
      seeded,
    );
  });
});

describe('combining', () => {
  test('areas that only touch share nothing, which is still a limit', () => {
    const none = intersectAreas(box([0, 0, 1, 1]), box([1, 0, 2, 1]));
    expect(none.bounds).toBeNull();
    expect(allowedArea({ area: none, clipArea: null })).toBe(none);
    expect(allowedArea({ area: null, clipArea: null })).toBeNull();
  });

  test('a union is worked out once', () => {
    expect(uniteAreas(box([0, 0, 2, 2]), box([1, 1, 3, 3]))).toBe(
      uniteAreas(box([1, 1, 3, 3]), box([0, 0, 2, 2])),
    );
  });

  test('union and intersection add up to the two areas', () => {
    const areas = scribbles.map((coordinates) => areaFromGeoJson({ type: 'MultiPolygon', coordinates }));
    fc.assert(
      fc.property(areas, areas, (a, b) => {
        const [sizeA, sizeB, union, shared] = [a, b, uniteAreas(a, b), intersectAreas(a, b)].map((area) =>
          sizeOf(area.geometry.coordinates),
        );
        expect(union + shared).toBeCloseTo(sizeA + sizeB, 5);
      }),
      seeded,
    );
  });

  test.each(['union', 'intersection', 'difference'] as const)(
    'a traced %s gives what jsts gives, or gives up',
    (operation) => {
      const boxes = fc
        .array(gridBoxes, { minLength: 1, maxLength: 4 })
        .map((all) => all.map((one) => [boxRing(one)]));
      const shapes = fc.oneof(scribbles, boxes).map(makeValid);
      let traced = 0;
      fc.assert(
        fc.property(shapes, shapes, (a, b) => {
          const result = traceOverlay(operation, a, b);
          if (!result) return;
          traced += 1;
          expect(sizeOf(result)).toBeCloseTo(sizeOf(overlayPolygons(operation, a, b)), 5);
        }),
        { ...seeded, numRuns: 120 },
      );
      expect(traced).toBeGreaterThan(108);
    },
  );

  test('unites finely drawn neighbours with no seam along their border', () => {
    const border = Array.from({ length: 20_001 }, (_, at) => [(at % 2) / 1000, at / 20_000]);
    const [west, east] = [-1, 1].map((x) =>
      areaFromGeoJson({ type: 'Polygon', coordinates: [[...border, [x, 1], [x, 0], border[0]]] }),
    );
    const { coordinates } = uniteAreas(west, east).geometry;
    expect([coordinates.flat().length, sizeOf(coordinates)]).toEqual([1, 2]);
  });

  test('cropping to a box gives what a full overlay gives', () => {
    fc.assert(
      fc.property(scribbles.map(makeValid), gridBoxes, (polygons, bounds) => {
        const expected = overlayPolygons('intersection', polygons, [[boxRing(bounds)]]);
        expect(sizeOf(crop(new Shape(polygons), bounds))).toBeCloseTo(sizeOf(expected), 5);
      }),
      { ...seeded, numRuns: 250 },
    );
  });
}, 60_000);

describe('questions', () => {
  const frame = parseArea('POLYGON((0 0,10 0,10 10,0 10,0 0),(4 4,6 4,6 6,4 6,4 4))');

  test.each([
    ['POINT(0 5)', true],
    ['POINT(5 5)', false],
    ['POINT(361 1)', true],
    ['LINESTRING(1 5,9 5)', true],
    ['LINESTRING(10 5,12 5)', true],
    ['POLYGON((3 3,7 3,7 7,3 7,3 3))', true],
    ['POLYGON((0 0,3 0,3 3,0 0))', true],
    ['GEOMETRYCOLLECTION(POINT(1 1),POINT(20 20))', true],
    ['LINESTRING EMPTY', false],
  ])('%s meets the area: %s', (text, meets) => {
    expect(areaIntersects(frame, wkt(text), 4326)).toBe(meets);
  });

  test('cuts bounds to the ground that is really shared', () => {
    const triangle = parseArea('POLYGON((0 0,10 0,0 10,0 0))');
    expect(cutBounds([5, -5, 20, 20], triangle)).toEqual([5, 0, 10, expect.closeTo(5)]);
    expect(cutBounds([8, 8, 20, 20], triangle)).toBeNull();
    expect(cutBounds([0, 0, 1, 1], emptyArea)).toBeNull();
  });
});

describe('areaLiteral', () => {
  test.each([
    [32632, [10, 45]],
    [32660, [-179, 10]],
    [3857, [179, 85]],
    [27700, [-1, 52]],
    [3035, [25, 70]],
    [2154, [2, 47]],
    [28992, [5, 52]],
    [3031, [100, -80]],
  ])('the world, on a layer in EPSG:%i, still holds its data once reprojected', (srid, coordinates) => {
    const literal = areaLiteral(world, { srid })!;
    const point = transformGeometry({ type: 'Point', coordinates }, 4326, srid);
    expect(relates('intersects', transformGeometry(literal.geometry, literal.srid, srid), point)).toBe(true);
  });

  test('is only the part near a view, or nothing', () => {
    const area = box([0, 0, 50, 50]);
    const near = areaLiteral(area, { srid: 4326 }, { srid: 4326, bounds: [49, 10, 51, 12], margin: 0.5 })!;
    expect(boundsOf(near.geometry)!.map(Math.round)).toEqual([48, 9, 50, 13]);
    expect(areaLiteral(area, { srid: 4326 }, { srid: 4326, bounds: [60, 0, 61, 1] })).toBeNull();
    expect(areaLiteral(emptyArea, { srid: 4326 })).toBeNull();
  });

  test('is the area as written for a layer in the same CRS', () => {
    const bounds = [5e5, 5e6, 6e5, 5.1e6] as const;
    expect(areaLiteral(box(bounds, 32632), { srid: 32632 })).toEqual({
      srid: 32632,
      geometry: { type: 'Polygon', coordinates: [boxRing(bounds)] },
    });
  });

  test('reaches data stored with longitudes up to 360', () => {
    const literal = areaLiteral(box([-170, 0, -160, 10]), { srid: 4326, lonLatBounds: [100, -50, 300, 50] })!;
    expect(relates('intersects', literal.geometry, wkt('POINT(195 5)'))).toBe(true);
  });
});
