import { FadingCache } from '../../util/fading-cache.js';
import type { Area, Bounds, Polygons } from '../model.js';
import { crop } from '../shapes/crop.js';
import { overlayPolygons } from '../shapes/overlay.js';
import { growBounds, overlapOf, vertexCount } from '../shapes/positions.js';
import { makeValid } from '../shapes/repair.js';
import { areaOf, emptyArea, keyOf } from './area.js';
import { shapeOf } from './prepared.js';

/** Sized in vertices. */
const results = new FadingCache<Area>(2_000_000, (area) => 50 + vertexCount(area.geometry.coordinates));

/** Areas that merely touch give the empty area. */
export function intersectAreas(a: Area, b: Area): Area {
  return combine('∩', a, b, (key) => {
    const shared = a.bounds && b.bounds && overlapOf(a.bounds, b.bounds);
    if (!shared) return emptyArea;
    if (surrounds(a, b)) return b;
    if (surrounds(b, a)) return a;
    return areaOf(overlayPolygons('intersection', partNear(a, shared), partNear(b, shared)), key);
  });
}

export function uniteAreas(a: Area, b: Area): Area {
  return combine('∪', a, b, (key) => {
    if (!b.bounds || surrounds(a, b)) return a;
    if (!a.bounds || surrounds(b, a)) return b;
    const [one, other] = [a.geometry.coordinates, b.geometry.coordinates];
    return areaOf(
      overlapOf(a.bounds, b.bounds) ? overlayPolygons('union', one, other) : [...one, ...other],
      key,
    );
  });
}

/** All the ground that a decision lets its caller see; `null` for no limit. */
export function allowedArea({
  area,
  clipArea,
}: Readonly<Record<'area' | 'clipArea', Area | null>>): Area | null {
  return area && clipArea ? uniteAreas(area, clipArea) : (area ?? clipArea);
}

function combine(sign: string, a: Area, b: Area, compute: (key: string) => Area): Area {
  if (a.key === b.key) return a;
  const name = a.key < b.key ? a.key + sign + b.key : b.key + sign + a.key;
  let result = results.get(name);
  if (!result) {
    result = compute(keyOf(name));
    results.set(name, result);
  }
  return result;
}

function surrounds(outer: Area, inner: Area): boolean {
  return inner.bounds !== null && shapeOf(outer).place(inner.bounds) === 'inside';
}

/** Spares the overlay the vertices that cannot matter. */
function partNear(area: Area, bounds: Bounds): Polygons {
  return makeValid(crop(shapeOf(area), growBounds(bounds, 1e-3)));
}
