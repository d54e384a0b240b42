import { geoTiff } from '../../support/dataset/rasters.js';
import {
  boxRing,
  everything,
  field,
  plot,
  project,
  type Box,
  type Path,
  type Point,
  type World,
} from './ground.js';

/** The margin that the security page states: so many cells around an area are the same in both worlds. */
const marginCells = 2;

export interface TwinRaster {
  readonly id: string;
  /** `field` and `plot` are areas; `granules` is all of a mosaic but `west.tif`. */
  readonly secret?: 'field' | 'plot' | 'granules' | 'all';
  readonly bands: 1 | 3;
  readonly srid: number;
}

export const twinRasters: readonly TwinRaster[] = [
  { id: 'tw:open_dem', bands: 1, srid: 4326 },
  { id: 'tw:plot_dem', secret: 'plot', bands: 1, srid: 4326 },
  { id: 'tw:field_dem', secret: 'field', bands: 1, srid: 4326 },
  { id: 'tw:field_ortho_utm', secret: 'field', bands: 3, srid: 32632 },
  { id: 'tw:mosaic', secret: 'granules', bands: 3, srid: 4326 },
  { id: 'tw:denied_dem', secret: 'all', bands: 1, srid: 4326 },
];

export function rasterFiles(raster: TwinRaster, world: World): Record<string, Buffer> {
  const { id, secret, srid } = raster;
  if (secret === 'granules') {
    return {
      'west.tif': paint(raster, [9, 44, 11, 47], () => 0),
      [['east.tif', 'other.tif'][world]]: paint(raster, [11, 44, 13, 47], () => world),
    };
  }
  const box: Box = srid === 4326 ? everything : [500_000, 4_900_000, 820_000, 5_200_000];
  const rings = { field, plot: [boxRing(plot)] }[secret]?.map((ring) => densified(ring, srid));
  const isSecret = (centre: Point, cell: number) =>
    rings ? !isWithin(centre, rings, (marginCells + 0.5) * cell * Math.SQRT2) : secret === 'all';
  return { [`${id.split(':')[1]}.tif`]: paint(raster, box, (...at) => (isSecret(...at) ? world : 0)) };
}

function paint({ bands, srid }: TwinRaster, box: Box, worldAt: (centre: Point, cell: number) => number) {
  const cell = srid === 4326 ? 0.02 : 2000;
  const [width, height] = [Math.round((box[2] - box[0]) / cell), Math.round((box[3] - box[1]) / cell)];
  const values = new (bands === 1 ? Float32Array : Uint8Array)(width * height * bands);
  for (let at = 0; at < width * height; at++) {
    const [column, row] = [at % width, Math.floor(at / width)];
    const world = worldAt([box[0] + (column + 0.5) * cell, box[3] - (row + 0.5) * cell], cell);
    const value = 20 + ((column * 7 + row * 13) % 100) + world * 120;
    values.set(bands === 1 ? [value] : [value, 250 - value, 90], at * bands);
  }
  return geoTiff(values, { srid, box, width, height });
}

function densified(ring: Path, srid: number): Path {
  const steps = Array.from({ length: 8 }, (_, step) => step / 8);
  const along = ([x, y]: Point, [toX, toY] = [x, y]) =>
    steps.map((share): Point => [x + (toX - x) * share, y + (toY - y) * share]);
  return ring
    .flatMap((from, at) => along(from, ring[at + 1] as [number, number]))
    .map((point) => project(point, srid));
}

function isWithin([x, y]: Point, rings: Path[], distance: number): boolean {
  let inside = false;
  for (const ring of rings) {
    for (let at = 1; at < ring.length; at++) {
      const [[ax, ay], [bx, by]] = [ring[at - 1], ring[at]];
      const [dx, dy] = [bx - ax, by - ay];
      const share = Math.min(1, Math.max(0, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
      if (Math.hypot(ax + share * dx - x, ay + share * dy - y) <= distance) return true;
      if (ay > y !== by > y && x < ax + ((y - ay) / dy) * dx) inside = !inside;
    }
  }
  return inside;
}
