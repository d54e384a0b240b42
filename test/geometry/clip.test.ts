import fc from 'fast-check';
import { expect, test } from 'vitest';
import { areaContainsPoint } from '../../src/geometry/areas/query.js';
import { clipGeometry } from '../../src/geometry/areas/clip.js';
import { boundsOf, pathsOf } from '../../src/geometry/shapes/positions.js';
import { distance, relates, relatesAs, type Relation } from '../../src/geometry/shapes/predicates.js';
import { transformer } from '../../src/geometry/crs/transform.js';
import { printWkt } from '../../src/geometry/wkt.js';
import { box, gridBoxes, scribbles, seeded, wkt } from './support.js';

const area = box([0, 0, 10, 10]);

test.each([
  ['POINT(11 1)', null],
  ['MULTIPOINT(1 1,11 1)', 'MULTIPOINT((1 1))'],
  ['LINESTRING(5 5,15 5)', 'LINESTRING(5 5, 10 5)'],
  ['MULTILINESTRING((5 5,15 5))', 'MULTILINESTRING((5 5, 10 5))'],
  ['LINESTRING(5 1,15 1,15 2,5 2)', 'MULTILINESTRING((5 1, 10 1), (10 2, 5 2))'],
  ['LINESTRING(5 5 0,15 5 100)', 'LINESTRING(5 5 0, 10 5 50)'],
  ['LINESTRING(365 5,375 5)', 'LINESTRING(365 5, 370 5)'],
  ['LINESTRING(10 5,15 5)', null],
  ['POLYGON((10 0,12 0,12 2,10 2,10 0))', null],
  ['GEOMETRYCOLLECTION(POINT(1 1),POINT(11 1))', 'GEOMETRYCOLLECTION(POINT(1 1))'],
])('clips %s', (text, expected) => {
  const cut = clipGeometry(wkt(text), 4326, area);
  expect(cut && printWkt(cut)).toBe(expected);
});

test.each(['POINT(10 10)', 'LINESTRING(1 1,2 2)', 'POLYGON((0 0,10 0,10 10,0 0))'])(
  'leaves %s untouched',
  (text) => {
    const geometry = wkt(text);
    expect(clipGeometry(geometry, 4326, area)).toBe(geometry);
  },
);

test('cuts off the spike of an invalid polygon', () => {
  const cut = clipGeometry(wkt('POLYGON((1 1,5 1,50 1,5 1,5 5,1 1))'), 4326, area)!;
  expect(boundsOf(cut)).toEqual([1, 1, 5, 5]);
});

test('cuts a projected geometry along the parallel', () => {
  const cut = clipGeometry(wkt('LINESTRING(650000 4900000,650000 5050000)'), 32632, box([10, 45, 12, 46]))!;
  expect(transformer(32632, 4326)(pathsOf(cut)[0][0])[1]).toBeCloseTo(45, 6);
});

test('no vertex of any clipped scribble lies outside', () => {
  fc.assert(
    fc.property(scribbles, gridBoxes, (coordinates, [west, south, east, north]) => {
      const cut = clipGeometry({ type: 'MultiPolygon', coordinates }, 4326, box([west, south, east, north]));
      const lenient = box([west - 1e-8, south - 1e-8, east + 1e-8, north + 1e-8]);
      return (cut ? pathsOf(cut).flat() : []).every((point) => areaContainsPoint(lenient, point, 4326));
    }),
    seeded,
  );
}, 30_000);

const square = wkt('POLYGON((0 0,4 0,4 4,0 4,0 0))');

test.each<[string, Relation[]]>([
  ['POINT(1 1)', ['intersects', 'within']],
  ['POINT(9 9)', ['disjoint']],
  ['POINT EMPTY', ['disjoint']],
  ['LINESTRING(4 0,9 0)', ['intersects', 'touches']],
  ['LINESTRING(2 2,9 2)', ['intersects', 'crosses']],
  ['POLYGON((2 2,9 2,9 9,2 2))', ['intersects', 'overlaps']],
  ['POLYGON((4 4,4 0,0 0,0 4,4 4))', ['intersects', 'within', 'contains', 'equals']],
])('relates %s to a square', (text, holding) => {
  const all: Relation[] = [
    'intersects',
    'disjoint',
    'within',
    'contains',
    'touches',
    'crosses',
    'overlaps',
    'equals',
  ];
  expect(all.filter((relation) => relates(relation, wkt(text), square))).toEqual(holding);
});

test('measures distance and matches a matrix', () => {
  expect(distance(square, wkt('POINT(7 8)'))).toBe(5);
  expect(relatesAs(wkt('POINT(1 1)'), square, 'T*F**F***')).toBe(true);
});
