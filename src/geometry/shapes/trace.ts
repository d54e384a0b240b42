import type { Position } from 'geojson';
import { addTo } from '../../util/maps.js';
import type { Polygons } from '../model.js';
import type { Overlay } from './jts.js';
import { boundsOfEdge, nearestFraction, pointAlong, sideOf, signedArea, windingOf } from './planar.js';
import { samePlace, xOf, yOf } from './positions.js';
import { Shape } from './shape.js';

/** For each ring, by edge number, the points at which the other outline meets that edge. */
type Meetings = Map<number, Position[]>[];

/** A stretch of outline from one meeting to the next, so all on one side of the other shape. */
type Run = Position[];

/**
 * An overlay of valid polygons, in time that follows their size: the outlines are cut
 * where they meet, and the right stretches are joined up. `undefined` where rounding keeps them from joining.
 */
export function traceOverlay(operation: Overlay, one: Polygons, other: Polygons): Polygons | undefined {
  const [a, b] = [new Shape(one), new Shape(other)];
  const [onA, onB] = meetingsOf(a, b);
  const runsA = runsOf(a, onA);
  // Taking a shape away is intersecting with the ground outside it, whose outline runs the other way.
  const runsB = runsOf(b, onB).map((run) => (operation === 'difference' ? run.toReversed() : run));
  const [edgesA, edgesB] = [new Set(runsA.map(edgeKey)), new Set(runsB.map(edgeKey))];
  const isIn = (edges: Set<string | undefined>, run: Run): boolean =>
    run.length === 2 && edges.has(edgeKey(run));
  // An edge of both outlines is kept once if they run the same way along it, and else not at all.
  const keepsOfA = (run: Run): boolean =>
    isIn(edgesB, run) ||
    (!isIn(edgesB, run.toReversed()) && liesIn(run, b) === (operation === 'intersection'));
  const keepsOfB = (run: Run): boolean =>
    !isIn(edgesA, run) && !isIn(edgesA, run.toReversed()) && liesIn(run, a) === (operation !== 'union');
  const rings = join([...runsA.filter(keepsOfA), ...runsB.filter(keepsOfB)]);
  return rings && assemble(rings);
}

function liesIn(run: Run, shape: Shape): boolean {
  const middle = run.length >> 1;
  return shape.encloses(pointAlong(run[middle - 1] ?? [], run[middle] ?? [], 0.5));
}

function pointKey(point: Position = []): string {
  return `${xOf(point)} ${yOf(point)}`;
}

function edgeKey(run: Run): string | undefined {
  return run.length === 2 ? `${pointKey(run[0])} ${pointKey(run[1])}` : undefined;
}

function meetingsOf(one: Shape, other: Shape): [Meetings, Meetings] {
  const none = (): Meetings[number] => new Map();
  const [onOne, onOther] = [one.rings.map(none), other.rings.map(none)];
  const note = (edges: Meetings[number] | undefined, edge: number, point: Position): void => {
    if (!edges?.get(edge)?.push(point)) edges?.set(edge, [point]);
  };
  for (const [number, ring] of one.rings.entries()) {
    for (let own = 0; own < ring.length - 1; own += 1) {
      const [a, b] = [ring[own] ?? [], ring[own + 1] ?? []];
      other.edges.searchBox(boundsOfEdge(a, b), (c, d, path, edge) => {
        for (const point of sharedPoints(a, b, c, d)) {
          note(onOne[number], own, point);
          note(onOther[path], edge, point);
        }
        return false;
      });
    }
  }
  return [onOne, onOther];
}

/** Where two edges cross, or the ends of each that lie on the other. */
function sharedPoints(a: Position, b: Position, c: Position, d: Position): Position[] {
  const [sideA, sideB] = [sideOf(a, c, d), sideOf(b, c, d)];
  const crosses = sideA * sideB < 0 && sideOf(c, a, b) * sideOf(d, a, b) < 0;
  if (crosses) return [pointAlong(a, b, sideA / (sideA - sideB))];
  return [...[a, b].filter((end) => isOnEdge(end, c, d)), ...[c, d].filter((end) => isOnEdge(end, a, b))];
}

function isOnEdge(point: Position, a: Position, b: Position): boolean {
  const [minX, minY, maxX, maxY] = boundsOfEdge(a, b);
  const isNear = xOf(point) >= minX && xOf(point) <= maxX && yOf(point) >= minY && yOf(point) <= maxY;
  return isNear && sideOf(point, a, b) === 0;
}

function runsOf(shape: Shape, meetings: Meetings): Run[] {
  const runs: Run[] = [];
  for (const [number, ring] of shape.rings.entries()) {
    let run: Run = ring.slice(0, 1);
    const extend = (point: Position): void => {
      if (!samePlace(point, run.at(-1) ?? [])) run.push(point);
    };
    for (let edge = 0; edge < ring.length - 1; edge += 1) {
      const [a, b] = [ring[edge] ?? [], ring[edge + 1] ?? []];
      const points = meetings[number]
        ?.get(edge)
        ?.sort((p, q) => nearestFraction(p, a, b) - nearestFraction(q, a, b));
      for (const point of points ?? []) {
        extend(point);
        if (run.length > 1) runs.push(run);
        run = [point];
      }
      extend(b);
    }
    if (run.length > 1) runs.push(run);
  }
  return runs;
}

/** A ring is closed off whenever the walk comes back to a junction, so that none touches itself there. */
function join(runs: readonly Run[]): Position[][] | undefined {
  const leaving = new Map<string, Run[]>();
  for (const run of runs) addTo(leaving, pointKey(run[0]), run);
  const rings: Position[][] = [];
  for (const waiting of leaving.values()) {
    const walk: Run[] = [];
    const passed = new Map<string, number>();
    for (let run = waiting.pop(); run;) {
      passed.set(pointKey(run[0]), walk.push(run) - 1);
      const end = pointKey(run.at(-1));
      const loop = walk.splice(passed.get(end) ?? walk.length);
      for (const closed of loop) passed.delete(pointKey(closed[0]));
      if (loop.length > 0) rings.push([run.at(-1) ?? [], ...loop.flatMap((part) => part.slice(1))]);
      run = takeLeftmost(leaving.get(end) ?? [], run);
    }
    if (walk.length > 0) return undefined;
  }
  return rings;
}

/** The interior is on the left, so the sharpest turn that way stays on the same piece of ground. */
function takeLeftmost(choices: Run[], arriving: Run): Run | undefined {
  const [before = [], here = []] = arriving.slice(-2);
  const turn = ([, next = []]: Run): number =>
    Math.atan2(
      sideOf(next, before, here),
      (xOf(here) - xOf(before)) * (xOf(next) - xOf(here)) +
        (yOf(here) - yOf(before)) * (yOf(next) - yOf(here)),
    );
  return choices.sort((one, other) => turn(one) - turn(other)).pop();
}

/** Gives each hole to the smallest shell around it. */
function assemble(rings: readonly Position[][]): Polygons | undefined {
  const sized = rings.map((ring) => ({ ring, size: signedArea(ring) })).sort((a, b) => a.size - b.size);
  const polygons: Polygons = sized.filter(({ size }) => size > 0).map(({ ring }) => [ring]);
  const shells = new Shape(polygons);
  for (const { ring } of sized.filter(({ size }) => size < 0)) {
    const point = pointAlong(ring[0] ?? [], ring[1] ?? [], 0.5);
    const windings = new Map<number, number>();
    shells.edges.searchBox([xOf(point), yOf(point), Infinity, yOf(point)], (a, b, shell) => {
      windings.set(shell, (windings.get(shell) ?? 0) + windingOf(point, a, b));
      return false;
    });
    const owner = polygons[[...windings].find(([, winding]) => winding !== 0)?.[0] ?? -1];
    if (!owner) return undefined;
    owner.push(ring);
  }
  return polygons;
}
