import type { Geometry, Position } from 'geojson';
import { mapPositions, xOf, yOf } from '../shapes/positions.js';
import { canonicalSrid } from './crs.js';
import { CrsError, projectionOf } from './projection.js';

export { CrsError };

/** Both it and its result throw a `CrsError` rather than give a wrong position. Z is carried over. */
export function transformer(from: number, to: number): (position: Position) => Position {
  if (canonicalSrid(from) === canonicalSrid(to)) return (position) => position;
  const [source, target] = [projectionOf(from), projectionOf(to)];
  return (position) => {
    const lonLat = source.inverse(xOf(position), yOf(position));
    const result = lonLat && target.forward(xOf(lonLat), yOf(lonLat));
    if (!result) {
      throw new CrsError(
        `The position ${xOf(position)} ${yOf(position)} is outside the range of EPSG:${lonLat ? to : from}`,
      );
    }
    return position.length > 2 ? [...result, ...position.slice(2)] : result;
  };
}

/** Vertex by vertex, as GeoServer transforms features. */
export function transformGeometry(geometry: Geometry, from: number, to: number): Geometry {
  if (canonicalSrid(from) === canonicalSrid(to)) return geometry;
  return mapPositions(geometry, transformer(from, to));
}
