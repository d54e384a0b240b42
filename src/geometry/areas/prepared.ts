import type { Position } from 'geojson';
import { FadingCache } from '../../util/fading-cache.js';
import { canonicalSrid, lonLatSrid } from '../crs/crs.js';
import { densify, type Vertex } from '../crs/densify.js';
import { wrapBox } from '../crs/longitude.js';
import { projectionOf } from '../crs/projection.js';
import type { Area, Bounds, Polygons } from '../model.js';
import { crop } from '../shapes/crop.js';
import { vertexCount, xOf, yOf } from '../shapes/positions.js';
import { makeValid } from '../shapes/repair.js';
import { Shape } from '../shapes/shape.js';

/** Sized in vertices. */
const shapes = new FadingCache<Shape>(3_000_000, (shape) => 50 + vertexCount(shape.polygons));

/** An area in the plane of a CRS, as far as that CRS reaches. */
export function shapeOf(area: Area, code = lonLatSrid): Shape {
  const srid = canonicalSrid(code);
  const key = srid === lonLatSrid ? area.key : `${area.key} ${srid}`;
  let shape = shapes.get(key);
  if (!shape) {
    shape = new Shape(polygonsIn(area, srid));
    shapes.set(key, shape);
  }
  return shape;
}

function polygonsIn(area: Area, srid: number): Polygons {
  if (projectionOf(srid) === projectionOf(lonLatSrid)) return area.geometry.coordinates;
  if (area.native?.srid === srid) return area.native.polygons();
  const parts = wrapBox(projectionOf(srid).domain).flatMap((box) => densePart(area, box, srid));
  return makeValid(parts.map((rings) => rings.map((ring) => ring.map(({ target }) => target))));
}

/** The part of an area within a box of longitudes and latitudes, dense enough to keep its course in `srid`. */
export function densePart(area: Area, box: Bounds, srid: number): Vertex[][][] {
  const followsRim = (a: Position, b: Position): boolean =>
    (xOf(a) === xOf(b) && (xOf(a) <= box[0] || xOf(a) >= box[2])) ||
    (yOf(a) === yOf(b) && (yOf(a) <= box[1] || yOf(a) >= box[3]));
  return crop(shapeOf(area), box).map((rings) =>
    rings.map((ring) => densify(ring, { from: lonLatSrid, to: srid }, followsRim)),
  );
}
