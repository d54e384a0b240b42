import type { Geometry, Position } from 'geojson';
import { longitudeNear, worldCopies, wrapBox } from '../crs/longitude.js';
import { projectionOf } from '../crs/projection.js';
import { shifted } from '../crs/to-lon-lat.js';
import type { Area, Bounds, Polygons } from '../model.js';
import { crop } from '../shapes/crop.js';
import { boundsOf, boundsOfPaths, growBounds, overlapOf, xOf, yOf } from '../shapes/positions.js';
import { relates } from '../shapes/predicates.js';
import { makeValid } from '../shapes/repair.js';
import { shapeOf } from './prepared.js';

/** The outline counts as inside. */
export function areaContainsPoint(area: Area, point: Position, srid: number): boolean {
  if (area.native?.srid === srid) return shapeOf(area, srid).covers(point);
  const lonLat = projectionOf(srid).inverse(xOf(point), yOf(point));
  return lonLat !== undefined && shapeOf(area).covers([longitudeNear(xOf(lonLat), 0), yOf(lonLat)]);
}

export function areaIntersects(area: Area, geometry: Geometry, srid: number): boolean {
  if (geometry.type === 'Point') return areaContainsPoint(area, geometry.coordinates, srid);
  const around = areaAround(area, geometry, srid);
  if (typeof around === 'string') return around === 'inside';
  return relates('intersects', { type: 'MultiPolygon', coordinates: around }, geometry);
}

/** Which side of the area a geometry is on, if its bounds settle that; else the part of the area around it. */
export function areaAround(area: Area, geometry: Geometry, srid: number): 'inside' | 'outside' | Polygons {
  const bounds = boundsOf(geometry);
  if (!bounds?.every(Number.isFinite)) return 'outside';
  const shape = shapeOf(area, srid);
  const offsets = copiesReached(bounds, srid);
  if (offsets.length === 1 && offsets[0] === 0) {
    const placement = shape.place(bounds);
    if (placement !== 'edge') return placement;
  }
  const [minX, minY, maxX, maxY] = growBounds(
    bounds,
    Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / 100,
  );
  return makeValid(offsets.flatMap((by) => shifted(crop(shape, [minX - by, minY, maxX - by, maxY]), by)));
}

/** Features may be stored or drawn in a neighbouring copy of the world. Gives the offsets in x. */
function copiesReached([minX, , maxX]: Bounds, srid: number): number[] {
  const { period, cylindrical } = projectionOf(srid);
  if (!cylindrical || period === undefined || (minX >= -period / 2 && maxX <= period / 2)) return [0];
  const degrees = (x: number): number => Math.min(Math.max((x * 360) / period, -540), 540);
  return worldCopies(degrees(minX), degrees(maxX)).map((offset) => (offset / 360) * period);
}

/** The bounds of the ground that is in both, in longitude and latitude; `null` if there is none. */
export function cutBounds(lonLatBounds: Bounds, area: Area): Bounds | null {
  const [west, south, east, north] = lonLatBounds;
  const corners = wrapBox([west, south, east < west ? east + 360 : east, north]).flatMap((box) => {
    const part = boundsWithin(area, box);
    return part ? [part.slice(0, 2), part.slice(2)] : [];
  });
  return boundsOfPaths([corners]);
}

function boundsWithin(area: Area, box: Bounds): Bounds | null {
  const shared = area.bounds && overlapOf(area.bounds, box);
  if (!shared || shared.every((value, at) => value === area.bounds?.[at])) return shared;
  const cropped = boundsOfPaths(crop(shapeOf(area), box).flat());
  return cropped && overlapOf(cropped, box);
}
