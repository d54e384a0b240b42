import proj4 from 'proj4';

export type Point = readonly [lon: number, lat: number];

/** The tip of a notch in the area. No feature and no extent reaches it, so only the rule's text can show it. */
export const tip: Point = [11.27319, 45.43197];

// prettier-ignore
const ring: Point[] = [[10, 45], [12, 45], [12, 46], [11.68, 46], tip, [11.05, 46], [10, 46], [10, 45]];
const edges = ring.slice(1).map((end, at) => [ring[at], end]);

export const areaWkt = `SRID=4326;POLYGON((${ring.map((point) => point.join(' ')).join(', ')}))`;

/** In degrees; negative inside. Written apart from `src/geometry`, which it judges. */
export function distanceToArea([x, y]: Point): number {
  let inside = false;
  let nearest = Infinity;
  for (const [[ax, ay], [bx, by]] of edges) {
    const [dx, dy] = [bx - ax, by - ay];
    if (ay > y !== by > y && x < ax + ((y - ay) * dx) / dy) inside = !inside;
    const along = Math.min(Math.max(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy), 0), 1);
    nearest = Math.min(nearest, Math.sqrt((x - ax - along * dx) ** 2 + (y - ay - along * dy) ** 2));
  }
  return inside ? -nearest : nearest;
}

export const distanceToBounds = ([x, y]: Point) => Math.max(10 - x, x - 12, 45 - y, y - 46);

const utm = proj4('+proj=utm +zone=32 +datum=WGS84', 'EPSG:4326');
const mercator = proj4('EPSG:3857', 'EPSG:4326');

/** The dataset's numbers tell their own CRS and axis order, so no label has to be trusted. */
export function lonLatOf(first: number, second: number): Point {
  const [x, y] = [Math.min(first, second), Math.max(first, second)];
  if (y < 1000) return [x, y];
  const [lon, lat] = (y < 5_350_000 ? utm : mercator).forward([x, y]);
  return [lon, lat];
}
