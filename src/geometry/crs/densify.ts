import type { Position } from 'geojson';
import { distanceToSegment, pointAlong } from '../shapes/planar.js';
import { xOf, yOf } from '../shapes/positions.js';
import { isGeographic } from './crs.js';
import { longitudeNear } from './longitude.js';
import { metresPerDegree, projectionOf } from './projection.js';
import { transformer } from './transform.js';

/** A position in the source CRS, and its image in the target CRS. */
export interface Vertex {
  readonly source: Position;
  readonly target: Position;
}

const toleranceMetres = 0.01;
/** An edge becomes at most 2^10 pieces. */
const maxDepth = 10;
/** Shorter edges bend by less than the tolerance. */
const straightMetres = 100;
/** Longer edges are halved whatever their midpoint says, since an S-bend passes through it. */
const longMetres = 5 * metresPerDegree;

/**
 * Adds vertices to a path until its straight edges in `from` are also straight in `to`.
 * An edge for which `isRough` holds only has to keep its general course.
 */
export function densify(
  path: readonly Position[],
  { from, to }: { from: number; to: number },
  isRough?: (a: Position, b: Position) => boolean,
): Vertex[] {
  const transform = transformer(from, to);
  const sourceUnit = projectionOf(from).metresPerUnit;
  const tolerance = toleranceMetres / projectionOf(to).metresPerUnit;
  const unwrap = isGeographic(to) && projectionOf(from).period === undefined;
  const beside = (position: Position, other: Position): Position =>
    unwrap ? [longitudeNear(xOf(position), xOf(other)), yOf(position)] : position;
  const vertexAt = (source: Position): Vertex => ({ source, target: transform(source) });
  const vertices: Vertex[] = [];

  function fillBetween(a: Vertex, b: Vertex, depth: number): void {
    const metres = Math.hypot(xOf(b.source) - xOf(a.source), yOf(b.source) - yOf(a.source)) * sourceUnit;
    if (depth === 0 || metres < straightMetres) return;
    const middle = vertexAt(pointAlong(a.source, b.source, 0.5));
    const bend = distanceToSegment(
      middle.target,
      beside(a.target, middle.target),
      beside(b.target, middle.target),
    );
    if (bend <= tolerance && metres < longMetres) return;
    fillBetween(a, middle, depth - 1);
    vertices.push(middle);
    fillBetween(middle, b, depth - 1);
  }

  for (const position of path) {
    const [previous, next] = [vertices.at(-1), vertexAt(position)];
    if (previous) {
      fillBetween(
        previous,
        next,
        isRough?.(previous.source, position) ? roughDepth(previous.source, position, sourceUnit) : maxDepth,
      );
    }
    vertices.push(next);
  }
  return vertices;
}

/** Pieces of about two degrees. */
function roughDepth(a: Position, b: Position, metresPerUnit: number): number {
  const degrees = (Math.hypot(xOf(b) - xOf(a), yOf(b) - yOf(a)) * metresPerUnit) / metresPerDegree;
  return Math.max(0, Math.ceil(Math.log2(degrees / 2)));
}
