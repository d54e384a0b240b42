import type { Position } from 'geojson';
import { lonLatSrid } from '../crs/crs.js';
import { lonLatBoxes } from '../crs/extent.js';
import { CrsError, projectionOf } from '../crs/projection.js';
import { transformer } from '../crs/transform.js';
import type { Area } from '../model.js';
import { pointAlong } from '../shapes/planar.js';
import { overlapOf, xOf, yOf } from '../shapes/positions.js';
import { boundsOfCentres, type Grid, type Margin, noMargin } from './view.js';

/** The cells in which a raster is stored: the steps from one to the next, along a row and down a column. */
export interface Cells {
  readonly srid: number;
  readonly across: Position;
  readonly down: Position;
}

/** How GeoServer makes a picture of a raster. */
export interface Sampling {
  /** Absent if unknown. They are then taken to be far smaller than a pixel. */
  readonly cells?: Cells;
  /** How many cells to each side the interpolation takes in. */
  readonly kernel: number;
  /** The grid for which the raster is read, if that is not the picture's. */
  readonly read?: Grid;
}

/** With more cells to a pixel than this, GeoServer skips cells or reads an overview. */
const fineCells = 1.4;
/** How far the source of a pixel can then lie from it, in pixels. Bicubic interpolation was measured at 2.5. */
const coarseReach = 3;
/** A shown pixel may be fed by cells this far outside the area, so that ordinary maps keep their edge. */
const toleratedCells = 2;
const probeMetres = 10;

/** How far inside the area a pixel must lie for all that feeds it to be inside too, or tolerably near. */
export function marginOf(grid: Grid, area: Area, sampling: Sampling): Margin {
  const [box] = lonLatBoxes(boundsOfCentres(grid), grid.srid);
  const ground = (box && area.bounds && overlapOf(box, area.bounds)) ?? box;
  if (!ground) return noMargin;
  try {
    // The scale of a wide view differs from end to end.
    return [0.05, 0.95]
      .map((share) => marginAt(pointAlong(ground.slice(0, 2), ground.slice(2), share), grid, sampling))
      .reduce(widest);
  } catch (error) {
    if (!(error instanceof CrsError)) throw error;
    const { across, down } = stepsOf(grid);
    const longest = Math.max(Math.hypot(...across), Math.hypot(...down), longestStep(sampling.read, grid));
    return [(coarseReach * longest) / Math.hypot(...across), (coarseReach * longest) / Math.hypot(...down)];
  }
}

export function widest(one: Margin, other: Margin): Margin {
  return [Math.max(one[0], other[0]), Math.max(one[1], other[1])];
}

/** Roughly, in the units of another grid. */
function longestStep(grid: Grid | undefined, other: Grid): number {
  if (!grid) return 0;
  const { across, down } = stepsOf(grid);
  const unit = projectionOf(grid.srid).metresPerUnit / projectionOf(other.srid).metresPerUnit;
  return Math.max(Math.hypot(...across), Math.hypot(...down)) * unit;
}

function marginAt(lonLat: Position, grid: Grid, { cells, kernel, read }: Sampling): Margin {
  const source = cells ?? tinyCells(grid);
  const pixel = pixelInCells(lonLat, grid, source);
  const skip = Math.max(
    cellsPerPixel(pixel, grid),
    read ? cellsPerPixel(pixelInCells(lonLat, read, source), read) : 0,
  );
  const margin = Math.max(kernel - 1, skip > fineCells ? coarseReach * skip - toleratedCells : 0, 0);
  if (margin === 0) return noMargin;
  const [a, b, c, d] = pixel;
  const perCell = margin / Math.abs(a * d - b * c);
  return [Math.hypot(c, d) * perCell, Math.hypot(a, b) * perCell];
}

/** The columns and rows of cells that a step to the next pixel crosses, then a step to the pixel below. */
type Pixel = readonly [number, number, number, number];

function pixelInCells(lonLat: Position, grid: Grid, { srid, across, down }: Cells): Pixel {
  const at = transformer(lonLatSrid, grid.srid)(lonLat);
  const toSource = transformer(grid.srid, srid);
  const from = toSource(at);
  const cellArea = xOf(across) * yOf(down) - yOf(across) * xOf(down);
  const inCells = (step: Position): [number, number] => {
    const steps = probeMetres / projectionOf(grid.srid).metresPerUnit / Math.hypot(...step);
    if (steps === Infinity) return [0, 0];
    const to = toSource([xOf(at) + xOf(step) * steps, yOf(at) + yOf(step) * steps]);
    const [x, y] = [(xOf(to) - xOf(from)) / steps, (yOf(to) - yOf(from)) / steps];
    return [(x * yOf(down) - y * xOf(down)) / cellArea, (y * xOf(across) - x * yOf(across)) / cellArea];
  };
  const steps = stepsOf(grid);
  return [...inCells(steps.across), ...inCells(steps.down)];
}

/** GeoServer may also divide the upright box around a slanting view by the picture's size. */
function cellsPerPixel([a, b, c, d]: Pixel, grid: Grid): number {
  const { width, height } = grid;
  const columns = Math.abs(a) * width + Math.abs(c) * height;
  const rows = Math.abs(b) * width + Math.abs(d) * height;
  // The rows of a WCS 1.1 grid may run from north to south.
  const { across } = stepsOf(grid);
  const [x, y] = Math.abs(xOf(across)) < Math.abs(yOf(across)) ? [height, width] : [width, height];
  return Math.max(Math.hypot(a, b), Math.hypot(c, d), columns / x, rows / y);
}

function stepsOf({ srid, centreOf }: Grid): Cells {
  const origin = centreOf(0, 0);
  const stepTo = (to: Position): Position => [xOf(to) - xOf(origin), yOf(to) - yOf(origin)];
  return { srid, across: stepTo(centreOf(1, 0)), down: stepTo(centreOf(0, 1)) };
}

function tinyCells(grid: Grid): Cells {
  const size = longestStep(grid, grid) / 1000;
  return { srid: grid.srid, across: [size, 0], down: [0, size] };
}

/** The cells to each side that an interpolation takes in, by any of the names that WMS and WCS have for it. */
export function kernelOf(interpolation = ''): number {
  if (/cubic/i.test(interpolation)) return 2;
  return /linear/i.test(interpolation) ? 1 : 0;
}
