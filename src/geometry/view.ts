import type { Position } from 'geojson';
import { lonLatBoxes } from './extent.js';
import type { Area, Bounds, Extent, Placement, View } from './model.js';
import { growBounds } from './positions.js';
import { shapeOf } from './prepared.js';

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

/** Column `i` and row `j` count from the top left. */
export function pixelCentre(
  { bounds: [minX, minY, maxX, maxY], width, height }: View,
  i: number,
  j: number,
): Position {
  return [minX + ((i + 0.5) * (maxX - minX)) / width, maxY - ((j + 0.5) * (maxY - minY)) / height];
}
