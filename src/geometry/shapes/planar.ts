import type { Position } from 'geojson';
import type { Bounds } from '../model.js';
import { xOf, yOf } from './positions.js';

/** Positive when `point` is to the left of the line from `a` to `b`, zero when it is on it. */
export function sideOf(point: Position, a: Position, b: Position): number {
  return (xOf(b) - xOf(a)) * (yOf(point) - yOf(a)) - (yOf(b) - yOf(a)) * (xOf(point) - xOf(a));
}

export function boundsOfEdge(a: Position, b: Position): Bounds {
  return [
    Math.min(xOf(a), xOf(b)),
    Math.min(yOf(a), yOf(b)),
    Math.max(xOf(a), xOf(b)),
    Math.max(yOf(a), yOf(b)),
  ];
}

export function pointAlong(a: Position, b: Position, fraction: number): Position {
  return [xOf(a) + (xOf(b) - xOf(a)) * fraction, yOf(a) + (yOf(b) - yOf(a)) * fraction];
}

/** How far along the segment, from 0 to 1, it comes nearest to `point`. */
export function nearestFraction(point: Position, a: Position, b: Position): number {
  const [dx, dy] = [xOf(b) - xOf(a), yOf(b) - yOf(a)];
  const along = ((xOf(point) - xOf(a)) * dx + (yOf(point) - yOf(a)) * dy) / (dx * dx + dy * dy);
  return along > 0 ? Math.min(along, 1) : 0;
}

export function distanceToSegment(point: Position, a: Position, b: Position): number {
  const nearest = pointAlong(a, b, nearestFraction(point, a, b));
  return Math.hypot(xOf(nearest) - xOf(point), yOf(nearest) - yOf(point));
}

/** Positive for an anticlockwise ring. */
export function signedArea(ring: readonly Position[]): number {
  const origin = ring[0] ?? [];
  let previous = origin;
  let twice = 0;
  for (const position of ring) {
    twice += sideOf(position, origin, previous);
    previous = position;
  }
  return twice / 2;
}

/** Shell anticlockwise and holes clockwise, so that the interior is always on the left. */
export function orient(polygon: readonly Position[][]): Position[][] {
  return polygon.map((ring, index) => (signedArea(ring) > 0 === (index === 0) ? ring : ring.toReversed()));
}

/** What an edge adds to the winding number of `point`: 1, -1, or 0 unless it passes to the east of it. */
export function windingOf(point: Position, a: Position, b: Position): number {
  const y = yOf(point);
  if (yOf(a) <= y) return yOf(b) > y && sideOf(point, a, b) > 0 ? 1 : 0;
  return yOf(b) <= y && sideOf(point, a, b) < 0 ? -1 : 0;
}
