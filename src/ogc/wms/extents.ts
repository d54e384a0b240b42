import { allowedArea } from '../../geometry/areas/combine.js';
import { cutBounds } from '../../geometry/areas/query.js';
import type { Bounds } from '../../geometry/model.js';
import type { Decision } from '../../policy/model.js';

/** Cuts longitudes and latitudes to the caller's area; `null` if nothing is left. */
export function visibleBounds(bounds: Bounds, decision: Decision): Bounds | null {
  const area = allowedArea(decision);
  return area ? cutBounds(bounds, area) : bounds;
}

export function unionOf(boxes: readonly (Bounds | null)[]): Bounds | null {
  let union: Bounds | null = null;
  for (const box of boxes) {
    if (!box) continue;
    const [west, south, east, north]: Bounds = union ?? box;
    union = [
      Math.min(west, box[0]),
      Math.min(south, box[1]),
      Math.max(east, box[2]),
      Math.max(north, box[3]),
    ];
  }
  return union;
}
