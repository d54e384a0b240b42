import type { Bounds } from '../model.js';

export const world: Bounds = [-180, -90, 180, 90];

/** The same meridian, written as near to `reference` as it can be. */
export function longitudeNear(longitude: number, reference: number): number {
  const offset = longitude - reference;
  return Math.abs(offset) <= 180 ? longitude : longitude - 360 * Math.round(offset / 360);
}

/** The offsets (multiples of 360°) of the copies of the world that a range of longitudes reaches into. */
export function worldCopies(west: number, east: number): number[] {
  const first = Math.floor((west + 180) / 360);
  const last = Math.max(first, Math.ceil((east - 180) / 360));
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * 360);
}

/** The ground of a box whose longitudes may run past ±180, as one or two boxes within the world. */
export function wrapBox([west, south, east, north]: Bounds): Bounds[] {
  if (south > 90 || north < -90) return [];
  const [bottom, top] = [Math.max(south, -90), Math.min(north, 90)];
  if (!(east - west < 360 && Math.abs(west) < 1e9)) return [[-180, bottom, 180, top]];
  return worldCopies(west, east).map((offset) => [
    Math.max(west - offset, -180),
    bottom,
    Math.min(east - offset, 180),
    top,
  ]);
}
