import type { Geometry } from 'geojson';
import { isNorthFirst, parseCrsName } from '../geometry/crs/crs.js';
import type { Bounds } from '../geometry/model.js';
import { isEmptyGeometry, swapAxes, swapBounds } from '../geometry/shapes/positions.js';
import { InputError } from '../text/input-error.js';
import type { Bbox, Expression, GeometryLiteral } from './model.js';

/** Reads a CRS label: its code, and whether the numbers under it have y first. */
export function readLabel(label: string): { srid: number; swapped: boolean } {
  const crs = parseCrsName(label);
  if (!crs) throw new InputError(`${label} is not a CRS name such as EPSG:4326`);
  return { srid: crs.srid, swapped: crs.authorityOrder && isNorthFirst(crs.srid) };
}

/** From numbers as they were written, under a CRS label in any spelling or none. */
export function geometryLiteral(geometry: Geometry, label?: string): GeometryLiteral {
  if (isEmptyGeometry(geometry)) throw new InputError('A filter cannot hold an empty geometry');
  if (label === undefined) return { kind: 'geometry', geometry };
  const { srid, swapped } = readLabel(label);
  return { kind: 'geometry', geometry: swapped ? swapAxes(geometry) : geometry, srid };
}

/** From two opposite corners as they were written, under a CRS label in any spelling or none. */
export function labelledBbox(
  subject: Expression | undefined,
  [x1, y1, x2, y2]: Bounds,
  label?: string,
): Bbox {
  const bounds: Bounds = [Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2)];
  if (!bounds.every(Number.isFinite)) throw new InputError('A corner of the box is not a finite number');
  if (label === undefined) return { kind: 'bbox', subject, bounds };
  const { srid, swapped } = readLabel(label);
  return { kind: 'bbox', subject, bounds: swapped ? swapBounds(bounds) : bounds, srid };
}
