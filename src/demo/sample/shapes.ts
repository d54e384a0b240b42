import type { LineString, Point, Polygon, Position } from 'geojson';
import type { Bounds } from '../../geometry/model.js';

// The island lies in open sea. Its shapes are in a plane of their own, with the coast at a radius of about 1.
const centre = { lon: 13.5, lat: 39.6 };
const degreesPerUnit = { lon: 0.39, lat: 0.24 };

export const extent: Bounds = [12.9, 39.25, 14.1, 39.95];

export type Place = readonly [x: number, y: number];

function lonLatOf([x, y]: Place): Position {
  return [centre.lon + x * degreesPerUnit.lon, centre.lat + y * degreesPerUnit.lat].map((n) =>
    Number(n.toFixed(4)),
  );
}

export const point = (place: Place): Point => ({ type: 'Point', coordinates: lonLatOf(place) });
export const line = (places: readonly Place[]): LineString => ({
  type: 'LineString',
  coordinates: places.map(lonLatOf),
});
export const polygon = (places: readonly Place[]): Polygon => ({
  type: 'Polygon',
  coordinates: [[...places, ...places.slice(0, 1)].map(lonLatOf)],
});

/** `turn` goes from 0 to 1, anticlockwise from east. */
function coastRadius(turn: number): number {
  const wave = (count: number, phase: number): number => Math.sin(2 * Math.PI * count * turn + phase);
  return (
    1 +
    0.13 * wave(2, 0.6) +
    0.12 * wave(3, 2.2) +
    0.07 * wave(5, 0.4) +
    0.03 * wave(9, 1) +
    0.012 * wave(19, 0)
  );
}

/** `reach` is 0 at the summit and 1 on the coast. */
export function at(turn: number, reach: number): Place {
  const radius = reach * coastRadius(turn);
  return [radius * Math.cos(2 * Math.PI * turn), radius * Math.sin(2 * Math.PI * turn)];
}

export function reachOf([x, y]: Place): number {
  return Math.hypot(x, y) / coastRadius(Math.atan2(y, x) / (2 * Math.PI));
}

/** Samples a curve at `steps` even steps from 0 to 1, both included. */
export function trace(steps: number, curve: (share: number) => Place): Place[] {
  return Array.from({ length: steps + 1 }, (_, step) => curve(step / steps));
}

export function loop(steps: number, curve: (turn: number) => Place): Polygon {
  return polygon(trace(steps, curve).slice(0, -1));
}

/** Looks random, lies between 0 and 1, and is the same on every run. */
export function scatter(a: number, b: number): number {
  const wild = Math.sin(a * 127.1 + b * 311.7) * 43758.5453;
  return wild - Math.floor(wild);
}
