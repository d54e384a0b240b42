import type { Position } from 'geojson';
import type { Bounds, Polygons } from '../model.js';
import { overlayPolygons } from './overlay.js';
import { pointAlong, signedArea } from './planar.js';
import { boxRing, growBounds, samePlace, xOf, yOf } from './positions.js';
import { Shape } from './shape.js';

/** A stretch of outline inside the box. `entry` and `exit` are places on its rim: 0 to 4, anticlockwise. */
interface Run {
  positions: Position[];
  readonly ring: number;
  entry?: number;
  exit?: number;
}

/**
 * The part of a shape within a box, at a cost that follows the size of that part. The box may grow by
 * a hair, to get clear of vertices that lie right on it.
 */
export function crop(shape: Shape, bounds: Bounds): Polygons {
  const box = clearOfVertices(shape, bounds);
  const runs = runsIn(shape, box);
  const open = runs.filter((run) => run.entry !== undefined);
  const cutShells = open.length > 0 ? joinAlongRim(open, box) : rimIfInside(shape, box);
  // Rounding can confuse the order of two crossings that all but coincide.
  if (!cutShells) return overlayPolygons('intersection', shape.polygons, [[boxRing(box)]]);

  const cut: Polygons = cutShells.map((shell) => [shell]);
  const shells = cutShells.length > 1 ? cutShells.map((shell) => new Shape([[shell]])) : [];
  const whole: Polygons = [];
  let lastWholeRing = -Infinity;
  for (const { positions, ring } of runs.filter((run) => run.entry === undefined)) {
    if (signedArea(positions) > 0) {
      whole.push([positions]);
      lastWholeRing = ring;
    } else if (ring === lastWholeRing + 1) {
      whole.at(-1)?.push(positions);
      lastWholeRing = ring;
    } else {
      const point = pointAlong(positions[0] ?? [], positions[1] ?? [], 0.5);
      cut[
        Math.max(
          0,
          shells.findIndex((shell) => shell.encloses(point)),
        )
      ]?.push(positions);
    }
  }
  return [...cut, ...whole];
}

function clearOfVertices(shape: Shape, bounds: Bounds): Bounds {
  const hair = Math.max(1, ...bounds.map(Math.abs)) * 1e-12;
  let box = growBounds(bounds, hair);
  const isOnRim = (point: Position): boolean =>
    xOf(point) === box[0] || xOf(point) === box[2] || yOf(point) === box[1] || yOf(point) === box[3];
  while (shape.edges.searchBox(box, (a, b) => isOnRim(a) || isOnRim(b))) box = growBounds(box, hair);
  return box;
}

function rimIfInside(shape: Shape, box: Bounds): Position[][] {
  // Not a corner, which an edge may graze without entering.
  return shape.encloses([box[0], (box[1] + box[3]) / 2]) ? [boxRing(box)] : [];
}

function runsIn(shape: Shape, box: Bounds): Run[] {
  const runs: Run[] = [];
  /** The run that began at the first vertex of the current ring. */
  let head: Run | undefined;
  shape.edges.searchBox(box, (a, b, ring, edge) => {
    const piece = cutEdge(a, b, box);
    if (!piece) return false;
    if (piece.entry !== undefined || edge === 0) {
      runs.push({ positions: [piece.from], ring, entry: piece.entry });
    }
    const run = runs.at(-1);
    if (!run) return false;
    if (edge === 0 && piece.entry === undefined) head = run;
    run.positions.push(piece.to);
    run.exit = piece.exit;
    const endsRingInside = piece.exit === undefined && edge === (shape.rings[ring]?.length ?? 0) - 2;
    if (endsRingInside && head && head !== run) {
      head.positions = run.positions.concat(head.positions.slice(1));
      head.entry = run.entry;
      runs.pop();
    }
    return false;
  });
  return runs;
}

/** The part of an edge within a box that its own box meets (Liang and Barsky's method). */
function cutEdge(
  a: Position,
  b: Position,
  box: Bounds,
): { from: Position; to: Position; entry?: number; exit?: number } | undefined {
  const depthsOf = (point: Position): number[] => [
    yOf(point) - box[1],
    box[2] - xOf(point),
    box[3] - yOf(point),
    xOf(point) - box[0],
  ];
  const depthsB = depthsOf(b);
  let entry: { side: number; along: number } | undefined;
  let exit: typeof entry;
  for (const [side, depthA] of depthsOf(a).entries()) {
    const depthB = depthsB[side] ?? 0;
    const along = depthA / (depthA - depthB);
    if (depthA < 0 && along > (entry?.along ?? -1)) entry = { side, along };
    if (depthB < 0 && along < (exit?.along ?? 2)) exit = { side, along };
  }
  if (entry && exit && entry.along >= exit.along) return undefined;
  const start = entry && onRim(pointAlong(a, b, entry.along), entry.side, box);
  const end = exit && onRim(pointAlong(a, b, exit.along), exit.side, box);
  return { from: start?.position ?? a, to: end?.position ?? b, entry: start?.place, exit: end?.place };
}

/** Sides count anticlockwise from the bottom. */
function onRim(
  point: Position,
  side: number,
  [minX, minY, maxX, maxY]: Bounds,
): { position: Position; place: number } {
  const x = side === 1 ? maxX : side === 3 ? minX : Math.min(Math.max(xOf(point), minX), maxX);
  const y = side === 0 ? minY : side === 2 ? maxY : Math.min(Math.max(yOf(point), minY), maxY);
  const share = side % 2 === 0 ? (x - minX) / (maxX - minX) : (y - minY) / (maxY - minY);
  return { position: [x, y], place: side + (side < 2 ? share : 1 - share) };
}

/** The interior is on the left, so from each exit the outline follows the rim to the next entry. */
function joinAlongRim(runs: readonly Run[], box: Bounds): Position[][] | undefined {
  const crossings = runs
    .flatMap((run) => [
      { run, place: run.exit ?? NaN, isEntry: false },
      { run, place: run.entry ?? NaN, isEntry: true },
    ])
    .sort((one, other) => one.place - other.place);
  const corners = boxRing(box);
  const links = new Map<Run, { next: Run; via: Position[] }>();
  for (const [at, exit] of crossings.entries()) {
    const entry = crossings[(at + 1) % crossings.length];
    if (!entry || entry.isEntry === exit.isEntry || entry.place === exit.place) return undefined;
    if (exit.isEntry) continue;
    const end = entry.place < exit.place ? entry.place + 4 : entry.place;
    const via: Position[] = [];
    for (let corner = Math.floor(exit.place) + 1; corner < end; corner += 1) {
      via.push(corners[corner % 4] ?? []);
    }
    links.set(exit.run, { next: entry.run, via });
  }

  const shells: Position[][] = [];
  for (const start of runs) {
    const stretches: Position[][] = [];
    for (let run = start, link = links.get(run); link; run = link.next, link = links.get(run)) {
      links.delete(run);
      stretches.push(run.positions, link.via);
    }
    const shell = stretches.flat();
    const [first] = shell;
    if (first) shells.push(samePlace(first, shell.at(-1) ?? []) ? shell : [...shell, first]);
  }
  return shells.filter((shell) => shell.length >= 4);
}
