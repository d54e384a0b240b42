import fc from 'fast-check';
import { expect, test } from 'vitest';
import { areaContainsPoint } from '../../src/geometry/areas/query.js';
import { areaFromGeoJson, emptyArea, parseArea } from '../../src/geometry/areas/area.js';
import { projectBounds } from '../../src/geometry/crs/extent.js';
import { maskOf } from '../../src/geometry/pixels/mask.js';
import type { Area, Bounds, View } from '../../src/geometry/model.js';
import { locate, pixelCentre } from '../../src/geometry/pixels/view.js';
import { box, gridBoxes, scribbles, seeded } from './support.js';

const field = box([10, 45, 12, 46]);
const world = box([-180, -90, 180, 90]);
const pacific = box([170, -10, 190, 10]);
const half = 20037508.342789244;

test.each<[string, number, Bounds, Area, string]>([
  ['the area itself', 4326, [10, 45, 12, 46], field, 'inside'],
  ['its neighbour', 4326, [12, 45, 14, 46], field, 'outside'],
  ['a view around it', 4326, [0, 0, 50, 50], field, 'edge'],
  ['the next copy of the world', 4326, [370.5, 45.2, 371, 45.8], field, 'inside'],
  ['a view across the antimeridian', 4326, [175, -5, 185, 5], pacific, 'inside'],
  ['the same in Mercator', 3857, [half - 1e5, 0, half + 1e5, 1e5], pacific, 'inside'],
  ['the whole Mercator world', 3857, [-half, -half, half, half], world, 'inside'],
  ['a view far off its UTM zone', 32632, [-1e9, -1e9, 1e9, 1e9], world, 'inside'],
  ['the same on a small area', 32632, [-1e9, -1e9, 1e9, 1e9], field, 'edge'],
  ['a UTM view within', 32632, [620e3, 5010e3, 680e3, 5070e3], field, 'inside'],
  ['a view around a pole', 3031, [-1e6, -1e6, 1e6, 1e6], box([0, -89, 10, -88]), 'edge'],
  ['any view of an empty area', 4326, [0, 0, 1, 1], emptyArea, 'outside'],
])('locates %s', (_what, srid, bounds, area, placement) => {
  expect(locate({ srid, bounds }, area)).toBe(placement);
});

/** Pixels on which the mask differs from a test of each centre, and pixels shown. */
async function compare(view: View, area: Area) {
  const mask = await maskOf(view, area);
  const holds = (i: number, j: number) => areaContainsPoint(area, pixelCentre(view, i, j), view.srid);
  const wrong = mask.filter((value, at) => {
    const [i, j] = [at % view.width, Math.floor(at / view.width)];
    // A centre within a fiftieth of a pixel of the outline may fall either way.
    const nudges = [
      [0, 0],
      [0.02, 0],
      [-0.02, 0],
      [0, 0.02],
      [0, -0.02],
    ];
    return nudges.every(([di, dj]) => holds(i + di, j + dj) !== (value === 255));
  });
  return { wrong: wrong.length, shown: mask.filter(Boolean).length };
}

const kite = parseArea('POLYGON((5 45,11 40,20 47,10 55,5 45),(9 45,12 45,11 48,9 45))');

test.each<[string, number, Bounds, Area]>([
  ['degrees', 4326, [0, 35, 25, 60], kite],
  ['three worlds', 4326, [-540, -120, 540, 120], kite],
  ['Mercator beyond the antimeridian', 3857, [half * 0.9, -2e6, half * 1.1, 2e6], pacific],
  ['a few centimetres', 4326, [11 - 3e-7, 40 - 3e-7, 11 + 3e-7, 40 + 3e-7], kite],
  ['UTM', 32632, [0, 4.3e6, 1.5e6, 6.2e6], kite],
  ['UTM, on an area written in it', 32632, [0, 4.3e6, 1.5e6, 6.2e6], box([5e5, 5e6, 9e5, 5.5e6], 32632)],
  ['a disc of the whole earth', 3035, [-1e7, -1e7, 1.8e7, 1.7e7], kite],
  ['a pole', 3413, [-5e6, -5e6, 5e6, 5e6], box([100, 60, 250, 90])],
  ['a grid that counts west and south', 2053, [-2e5, 3e6, 2e5, 3.4e6], box([28, -30, 29.5, -28])],
  ['an old datum', 4267, [0, 35, 25, 60], kite],
])('masks a view of %s', async (_what, srid, bounds, area) => {
  const { wrong, shown } = await compare({ srid, bounds, width: 90, height: 70 }, area);
  expect(wrong).toBe(0);
  expect(shown).toBeGreaterThan(0);
  expect(shown).toBeLessThan(90 * 70);
});

test('a mask is right for any area, and agrees with a sure placement', async () => {
  await fc.assert(
    fc.asyncProperty(
      scribbles,
      gridBoxes,
      fc.constantFrom(4326, 3857, 32631),
      async (coordinates, lonLat, srid) => {
        const area = areaFromGeoJson({ type: 'MultiPolygon', coordinates });
        const view = { srid, bounds: projectBounds(lonLat, srid)!, width: 13, height: 11 };
        const { wrong, shown } = await compare(view, area);
        expect(wrong).toBe(0);
        expect(shown).toBe({ inside: 13 * 11, outside: 0, edge: shown }[locate(view, area)]);
      },
    ),
    seeded,
  );
}, 30_000);

test('two areas never share a cached mask', async () => {
  const view: View = { srid: 4326, bounds: [0, 0, 2, 1], width: 2, height: 1 };
  expect([...(await maskOf(view, box([0, 0, 1, 1])))]).toEqual([255, 0]);
  expect([...(await maskOf(view, box([1, 0, 2, 1])))]).toEqual([0, 255]);
});
