import type { Position } from 'geojson';
import type { Bounds } from '../model.js';
import { pointAlong } from '../shapes/planar.js';
import { boundsOfPaths, boxRing, growBounds, overlapOf, xOf, yOf } from '../shapes/positions.js';
import { longitudeNear, world, wrapBox } from './longitude.js';
import { type Projection, projectionOf } from './projection.js';

/**
 * Boxes of longitude and latitude that hold all the ground of a box in some CRS: two where it crosses
 * the antimeridian, and the whole world when in doubt. `margin` widens each side by a share of the box.
 */
export function lonLatBoxes(bounds: Bounds, srid: number, margin = 0): Bounds[] {
  const projection = projectionOf(srid);
  const [minX, minY, maxX, maxY] = bounds;
  if (!(minX <= maxX && minY <= maxY)) return [world];
  const box = margin === 0 ? bounds : growBounds(bounds, (maxX - minX) * margin, (maxY - minY) * margin);
  return wrapBox((projection.cylindrical ? byCorners(box, projection) : byOutline(box, projection)) ?? world);
}

function byCorners(box: Bounds, { inverse, period }: Projection): Bounds | undefined {
  if (period === 360) return box;
  const [low, high] = [inverse(box[0], box[1]), inverse(box[2], box[3])];
  return low && high && [xOf(low), yOf(low), xOf(high), yOf(high)];
}

function byOutline(box: Bounds, projection: Projection): Bounds | undefined {
  const outline: Position[] = [];
  for (const point of outlineOf(box, 8)) {
    const position = projection.inverse(xOf(point), yOf(point));
    if (!position) return undefined;
    outline.push([longitudeNear(xOf(position), xOf(outline.at(-1) ?? position)), yOf(position)]);
  }
  const sampled = boundsOfPaths([outline]);
  if (!sampled) return undefined;
  const [west, south, east, north] = growBounds(sampled, bendOf(outline, xOf, 8), bendOf(outline, yOf, 8));
  const holds = (latitude: number): boolean => {
    const pole = projection.forward(0, latitude);
    return pole !== undefined && overlapOf(box, [xOf(pole), yOf(pole), xOf(pole), yOf(pole)]) !== null;
  };
  const [holdsSouth, holdsNorth] = [holds(-90), holds(90)];
  const laps = projection.period !== undefined && box[2] - box[0] >= projection.period;
  return holdsSouth || holdsNorth || laps
    ? [-180, holdsSouth ? -90 : south, 180, holdsNorth ? 90 : north]
    : [west, south, east, north];
}

/** The largest second difference along the sides: several times what a side can bulge between samples. */
function bendOf(
  outline: readonly Position[],
  ordinate: (position: Position) => number,
  steps: number,
): number {
  const values = outline.map(ordinate);
  const bends = values.map((value, at) =>
    at % steps === 0 ? 0 : Math.abs((values[at - 1] ?? value) - 2 * value + (values[at + 1] ?? value)),
  );
  return Math.max(...bends);
}

function outlineOf(box: Bounds, steps: number): Position[] {
  const corners = boxRing(box);
  return Array.from({ length: 4 * steps + 1 }, (_, at) => {
    const side = Math.floor(at / steps);
    return pointAlong(corners[side] ?? [], corners[(side % 4) + 1] ?? [], (at % steps) / steps);
  });
}

/** The bounds in `srid` of a box of longitudes and latitudes, as far as that CRS reaches; else `null`. */
export function projectBounds(lonLatBounds: Bounds, srid: number): Bounds | null {
  const { forward, domain, cylindrical } = projectionOf(srid);
  const outlines = wrapBox(domain).map((reach) => {
    const part = overlapOf(reach, lonLatBounds);
    const points = part ? outlineOf(part, cylindrical ? 1 : 32) : [];
    return points
      .map((point) => forward(xOf(point), yOf(point)))
      .filter((position) => position !== undefined);
  });
  return boundsOfPaths(outlines);
}
