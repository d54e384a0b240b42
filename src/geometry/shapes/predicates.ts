import type { Geometry } from 'geojson';
import { type IntersectionMatrix, type Jts, polygonsToJts, toJts } from './jts.js';
import { isEmptyGeometry } from './positions.js';
import { makeValid } from './repair.js';

const tests = {
  intersects: (matrix) => matrix.isIntersects(),
  disjoint: (matrix) => !matrix.isIntersects(),
  contains: (matrix) => matrix.isContains(),
  covers: (matrix) => matrix.isCovers(),
  within: (matrix) => matrix.isWithin(),
  touches: (matrix, a, b) => matrix.isTouches(a, b),
  crosses: (matrix, a, b) => matrix.isCrosses(a, b),
  overlaps: (matrix, a, b) => matrix.isOverlaps(a, b),
  equals: (matrix, a, b) => matrix.isEquals(a, b),
} satisfies Record<string, (matrix: IntersectionMatrix, dimensionA: number, dimensionB: number) => boolean>;

export type Relation = keyof typeof tests;

/** Whether `a` stands in that relation to `b`, both in one CRS. Throws where the topology cannot be settled. */
export function relates(relation: Relation, a: Geometry, b: Geometry): boolean {
  if (relation === 'disjoint') return !relates('intersects', a, b);
  if (a.type === 'GeometryCollection') {
    if (relation === 'intersects') return a.geometries.some((part) => relates(relation, part, b));
  } else if (b.type === 'GeometryCollection') {
    if (relation === 'intersects') return relates(relation, b, a);
    if (relation === 'covers') return b.geometries.every((part) => relates(relation, a, part));
  }
  const [one, other] = [validJts(a), validJts(b)];
  return tests[relation](one.relate(other), one.getDimension(), other.getDimension());
}

/** `pattern` is a DE-9IM matrix, such as `T*F**F***`. */
export function relatesAs(a: Geometry, b: Geometry, pattern: string): boolean {
  return validJts(a).relate(validJts(b)).matches(pattern);
}

/** In the units of their CRS. An empty geometry is infinitely far from everything. */
export function distance(a: Geometry, b: Geometry): number {
  return isEmptyGeometry(a) || isEmptyGeometry(b) ? Infinity : toJts(a).distance(toJts(b));
}

function validJts(geometry: Geometry): Jts {
  if (geometry.type === 'Polygon') return polygonsToJts(makeValid([geometry.coordinates]));
  if (geometry.type === 'MultiPolygon') return polygonsToJts(makeValid(geometry.coordinates));
  return geometry.type === 'GeometryCollection' && !isEmptyGeometry(geometry)
    ? toJts(geometry).union()
    : toJts(geometry);
}
