import type { Position } from 'geojson';
import type { Polygons } from '../model.js';
import { overlayPolygons } from '../shapes/overlay.js';
import { boundsOfPaths, boxRing, xOf, yOf } from '../shapes/positions.js';
import { makeValid, uniteAll } from '../shapes/repair.js';
import { Shape } from '../shapes/shape.js';
import { lonLatSrid } from './crs.js';
import { densify } from './densify.js';
import { longitudeNear, worldCopies } from './longitude.js';
import { projectionOf } from './projection.js';

/** Valid polygons within the world's bounds, for polygons drawn in any CRS. */
export function toLonLat(drawn: Polygons, srid: number): Polygons {
  const polygons = makeValid(drawn);
  if (srid === lonLatSrid) return wrap(polygons);
  const converted = polygons.map((rings) => rings.map((ring) => convertRing(ring, srid)));
  if (converted.flat().every((ring) => ring.every((position) => Math.abs(xOf(position)) < 180))) {
    return makeValid(converted);
  }
  // A shell and its holes may have been unwrapped into different copies of the world.
  return uniteAll(
    converted.map((rings) => {
      const [shell = [], ...holes] = rings.map((ring) => wrap(makeValid([[ring]])));
      return holes.length > 0 ? overlayPolygons('difference', shell, uniteAll(holes)) : shell;
    }),
  );
}

/** Longitudes run on past ±180 instead of jumping. */
function convertRing(ring: Position[], srid: number): Position[] {
  const positions = densify(ring, { from: srid, to: lonLatSrid }).map(({ target }) => target);
  if (projectionOf(srid).cylindrical) return positions;
  let longitude = xOf(positions[0] ?? []);
  const path = positions.map((position) => [
    (longitude = longitudeNear(xOf(position), longitude)),
    yOf(position),
  ]);
  const [first = []] = path;
  if (Math.abs(longitude - xOf(first)) < 180) return [...path.slice(0, -1), first];
  // The ring went once round the earth, so it holds a pole.
  const north = projectionOf(srid).forward(0, 90);
  const pole = north && new Shape([[ring]]).covers(north) ? 90 : -90;
  return [...path, [longitude, pole], [xOf(first), pole], first];
}

/** Cuts valid polygons at the poles and at ±180, and moves the overhang into the world's bounds. */
function wrap(polygons: Polygons): Polygons {
  const [west, south, east, north] = boundsOfPaths(polygons.flat()) ?? [0, 0, 0, 0];
  if (west >= -180 && east <= 180 && south >= -90 && north <= 90) return polygons;
  return uniteAll(
    worldCopies(west, east).map((offset) => {
      const part = overlayPolygons('intersection', polygons, [
        [boxRing([offset - 180, -90, offset + 180, 90])],
      ]);
      return makeValid(shifted(part, -offset));
    }),
  );
}

export function shifted(polygons: Polygons, byX: number): Polygons {
  if (byX === 0) return polygons;
  return polygons.map((rings) =>
    rings.map((ring) => ring.map((position) => [xOf(position) + byX, yOf(position)])),
  );
}
