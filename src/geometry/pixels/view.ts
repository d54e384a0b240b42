import type { Position } from 'geojson';
import { shapeOf } from '../areas/prepared.js';
import { lonLatBoxes } from '../crs/extent.js';
import type { Area, Bounds, Extent, Placement, View } from '../model.js';
import { boundsOfPaths, growBounds } from '../shapes/positions.js';

/** Where the centre of each pixel lies in some CRS. Rows must be straight and evenly spaced there. */
export interface Grid {
  readonly srid: number;
  readonly width: number;
  readonly height: number;
  readonly centreOf: (i: number, j: number) => Position;
}

/** A distance in pixels, along a row and down a column. */
export type Margin = readonly [columns: number, rows: number];

export const noMargin: Margin = [0, 0];

/**
 * `inside` and `outside` are certain, and anything else is `edge`. A box that shares only its rim with
 * the area's outline is on one side of it. Throws a `CrsError` for an unknown CRS.
 */
export function locate({ srid, bounds }: Extent, area: Area): Placement {
  if (area.native?.srid === srid && bounds[0] <= bounds[2] && bounds[1] <= bounds[3]) {
    return shapeOf(area, srid).place(withoutRim(bounds));
  }
  const shape = shapeOf(area);
  const [first = 'outside', second = first] = lonLatBoxes(bounds, srid).map((box) =>
    shape.place(withoutRim(box)),
  );
  return first === second ? first : 'edge';
}

/** Takes off far less than half a pixel of any picture. */
function withoutRim(box: Bounds): Bounds {
  return growBounds(box, (box[0] - box[2]) * 1e-7, (box[1] - box[3]) * 1e-7);
}

/** The ground of a view, and a margin around it. */
export function grown({ srid, bounds, width, height }: View, [columns, rows]: Margin): Extent {
  const [x, y] = [(bounds[2] - bounds[0]) / width, (bounds[3] - bounds[1]) / height];
  return { srid, bounds: growBounds(bounds, x * columns, y * rows) };
}

export function gridOf(view: View): Grid {
  return { ...view, centreOf: (i, j) => pixelCentre(view, i, j) };
}

/** The box around the centres of a grid's pixels, or of those in a range of columns and rows, with a margin. */
export function boundsOfCentres(
  { centreOf, width, height }: Grid,
  margin = noMargin,
  pixels: Bounds = [0, 0, width - 1, height - 1],
): Bounds {
  const [left, top, right, bottom] = growBounds(pixels, ...margin);
  const corners = [
    centreOf(left, top),
    centreOf(right, top),
    centreOf(left, bottom),
    centreOf(right, bottom),
  ];
  return boundsOfPaths([corners]) ?? [NaN, NaN, NaN, NaN];
}

/** Column `i` and row `j` count from the top left. */
export function pixelCentre(
  { bounds: [minX, minY, maxX, maxY], width, height }: View,
  i: number,
  j: number,
): Position {
  return [minX + ((i + 0.5) * (maxX - minX)) / width, maxY - ((j + 0.5) * (maxY - minY)) / height];
}
