import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Position } from 'geojson';
import { LRUCache } from 'lru-cache';
import { shapeOf } from '../areas/prepared.js';
import { longitudeNear, worldCopies } from '../crs/longitude.js';
import { groundMetres, projectionOf } from '../crs/projection.js';
import type { Area, Bounds, View } from '../model.js';
import { pointAlong } from '../shapes/planar.js';
import { xOf, yOf } from '../shapes/positions.js';
import type { Shape } from '../shapes/shape.js';
import { boundsOfCentres, type Grid, gridOf, locate, type Margin, noMargin } from './view.js';

const shown = 255;
/** How far, in pixels, a stretch of a row may stray from a straight line in longitude and latitude. */
const maxBend = 0.01;
/** A stretch off the earth at its ends and middle is taken as off it throughout, up to this many pixels. */
const maxBlindPixels = 16;
const maxBusyMs = 8;
/** The rows whose rim is erased in one go. */
const blockSide = 32;

const MiB = 1024 * 1024;
const masks = new LRUCache<string, Uint8Array>({
  maxSize: 32 * MiB,
  maxEntrySize: MiB + 512,
  sizeCalculation: (mask) => mask.length + 512,
});

/**
 * One byte for each pixel, row by row from the top: 255 if its centre is in the area, else 0. With a
 * margin, the area must also hold all the ground within that distance of the centre.
 * Callers share the result and must not write to it.
 */
export async function maskOf(view: View, area: Area, margin = noMargin): Promise<Uint8Array> {
  const key = `${area.key} ${view.srid} ${view.bounds.join()} ${view.width} ${view.height} ${margin.join()}`;
  const mask = masks.get(key) ?? (await gridMask(gridOf(view), area, margin));
  masks.set(key, mask);
  return mask;
}

/** As `maskOf`, for a grid that may be flipped or rotated. Not cached. */
export async function gridMask(grid: Grid, area: Area, margin = noMargin): Promise<Uint8Array> {
  const mask = new Uint8Array(grid.width * grid.height);
  const paintRow = rowPainter(grid, area);
  const hasMargin = margin.some((pixels) => pixels !== 0);
  const eraseRim = rimEraser(mask, grid, area, margin);
  let pauseAt = performance.now() + maxBusyMs;
  for (let j = 0; j < grid.height; j += 1) {
    paintRow(mask.subarray(j * grid.width, (j + 1) * grid.width), (i) => grid.centreOf(i, j));
    if (hasMargin && (j % blockSide === blockSide - 1 || j === grid.height - 1)) {
      eraseRim([0, j - (j % blockSide), grid.width - 1, j]);
    }
    if (performance.now() < pauseAt) continue;
    await nextTurn();
    pauseAt = performance.now() + maxBusyMs;
  }
  return mask;
}

/** Halves a block of pixels until each part is blank, or lies inside with its margin, or is one pixel. */
function rimEraser(mask: Uint8Array, grid: Grid, area: Area, margin: Margin): (block: Bounds) => void {
  const { srid, width } = grid;
  const isInside = (bounds: Bounds): boolean =>
    bounds.every(Number.isFinite) &&
    (projectionOf(srid).cylindrical ? locate({ srid, bounds }, area) : shapeOf(area, srid).place(bounds)) ===
      'inside';
  const isBlank = ([left, top, right, bottom]: Bounds): boolean => {
    for (let j = top; j <= bottom; j += 1) {
      if (mask.subarray(j * width + left, j * width + right + 1).includes(shown)) return false;
    }
    return true;
  };
  return function erase(block: Bounds): void {
    if (isBlank(block) || isInside(boundsOfCentres(grid, margin, block))) return;
    const [left, top, right, bottom] = block;
    if (left === right && top === bottom) {
      mask[top * width + left] = 0;
    } else if (right - left > bottom - top) {
      const middle = (left + right) >> 1;
      erase([left, top, middle, bottom]);
      erase([middle + 1, top, right, bottom]);
    } else {
      const middle = (top + bottom) >> 1;
      erase([left, top, right, middle]);
      erase([left, middle + 1, right, bottom]);
    }
  };
}

type RowPainter = (row: Uint8Array, centreAt: (i: number) => Position) => void;

/**
 * The rows are carried to the area, not the area to the view. So the area needs no projecting, and
 * poles, repeated worlds and deep zooms are no special cases.
 */
function rowPainter({ srid }: Grid, area: Area): RowPainter {
  if (area.native?.srid === srid) {
    const native = shapeOf(area, srid);
    return (row, centreAt) => paintLine(row, native, centreAt(0), centreAt(row.length - 1));
  }
  const shape = shapeOf(area);
  const { inverse, cylindrical } = projectionOf(srid);
  return (row, centreAt) => {
    const placeAt = (i: number): Position | undefined => {
      const centre = centreAt(i);
      return inverse(xOf(centre), yOf(centre));
    };
    const last = row.length - 1;
    const [start, end] = [placeAt(0), placeAt(last)];
    if (!cylindrical || yOf(centreAt(0)) !== yOf(centreAt(last))) paintCurve(0, last, start, end);
    else if (start && end) paintAroundWorld(row, shape, start, end);

    function paintCurve(from: number, to: number, a?: Position, b?: Position): void {
      if (to - from <= 1) {
        if (a) paintAroundWorld(row.subarray(from, from + 1), shape, a, a);
        if (b) paintAroundWorld(row.subarray(to, to + 1), shape, b, b);
        return;
      }
      const middle = (from + to) >> 1;
      const m = placeAt(middle);
      if (!a && !m && !b && to - from <= maxBlindPixels) return;
      const beyond = a && b && [longitudeNear(xOf(b), xOf(a)), yOf(b)];
      if (a && m && beyond && Math.abs(xOf(beyond) - xOf(a)) < 10) {
        const bend = groundMetres(m, pointAlong(a, beyond, (middle - from) / (to - from)));
        if (bend * (to - from) < maxBend * groundMetres(a, beyond)) {
          return paintAroundWorld(row.subarray(from, to + 1), shape, a, beyond);
        }
      }
      paintCurve(from, middle, a, m);
      paintCurve(middle, to, m, b);
    }
  };
}

/** As `paintLine`, for longitudes that may run past ±180. */
function paintAroundWorld(pixels: Uint8Array, shape: Shape, a: Position, b: Position): void {
  const [west, east] = [Math.min(xOf(a), xOf(b)), Math.max(xOf(a), xOf(b))];
  if (east - west < 360 * pixels.length) {
    for (const offset of worldCopies(west, east)) {
      paintLine(pixels, shape, [xOf(a) - offset, yOf(a)], [xOf(b) - offset, yOf(b)]);
    }
    return;
  }
  // More worlds than pixels.
  for (let i = 0; i < pixels.length; i += 1) {
    const centre = pointAlong(a, b, i / (pixels.length - 1));
    if (shape.covers([longitudeNear(xOf(centre), 0), yOf(centre)])) pixels[i] = shown;
  }
}

/** `a` and `b` are the centres of the first and the last pixel. */
function paintLine(pixels: Uint8Array, shape: Shape, a: Position, b: Position): void {
  if (xOf(a) === xOf(b) && yOf(a) === yOf(b)) {
    if (shape.covers(a)) pixels.fill(shown);
    return;
  }
  const steps = pixels.length - 1;
  const crossings = shape.crossings(a, [(xOf(b) - xOf(a)) / steps, (yOf(b) - yOf(a)) / steps]);
  for (let at = 0; at + 1 < crossings.length; at += 2) {
    const first = Math.max(0, Math.ceil(crossings[at] ?? NaN));
    const last = Math.min(steps, Math.floor(crossings[at + 1] ?? NaN));
    if (first <= last) pixels.fill(shown, first, last + 1);
  }
}
