import fc from 'fast-check';
import { parseArea } from '../../src/geometry/areas/area.js';
import type { Area, Bounds, Polygons } from '../../src/geometry/model.js';
import { signedArea } from '../../src/geometry/shapes/planar.js';
import { boxPolygon } from '../../src/geometry/shapes/positions.js';
import { parseWkt, printWkt } from '../../src/geometry/wkt.js';

export const seeded = { seed: 20, numRuns: 80 };

export const box = (bounds: Bounds, srid?: number): Area => parseArea(printWkt(boxPolygon(bounds), srid));
export const wkt = (text: string) => parseWkt(text).geometry;
export const sizeOf = (polygons: Polygons) =>
  polygons.flat().reduce((sum, ring) => sum + signedArea(ring), 0);

/** Rings on a coarse grid, so that they cross, touch and overlap all the time. */
export const scribbles: fc.Arbitrary<Polygons> = fc.array(
  fc.array(
    fc
      .array(fc.tuple(fc.nat(12), fc.nat(12)), { minLength: 3, maxLength: 8 })
      .map((ring) => [...ring, ring[0]] as number[][]),
    { minLength: 1, maxLength: 2 },
  ),
  { minLength: 1, maxLength: 3 },
);

export const gridBoxes: fc.Arbitrary<Bounds> = fc
  .tuple(fc.nat(20), fc.nat(20), fc.integer({ min: 1, max: 16 }), fc.integer({ min: 1, max: 16 }))
  .map(([x, y, width, height]) => [x / 2, y / 2, (x + width) / 2, (y + height) / 2]);
