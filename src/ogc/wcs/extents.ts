import { cutBounds } from '../../geometry/areas/query.js';
import { isKnownSrid, isNorthFirst, parseCrsName } from '../../geometry/crs/crs.js';
import { lonLatBoxes, projectBounds } from '../../geometry/crs/extent.js';
import type { Area, Bounds } from '../../geometry/model.js';
import { overlapOf, swapBounds } from '../../geometry/shapes/positions.js';
import { formatNumber } from '../../geometry/wkt.js';
import { element } from '../../xml/write.js';
import { replaceSections, sectionsOf } from '../capabilities/sections.js';

interface Grid {
  readonly srid: number;
  /** x first. */
  readonly whole: Bounds;
  readonly cell: readonly [width: number, height: number];
  /** Swaps between x first and the document's order. */
  readonly inOrder: (bounds: Bounds) => Bounds;
}

const corners = 'pos|LowerCorner|UpperCorner|lowerCorner|upperCorner';
const boxes = 'lonLatEnvelope|WGS84BoundingBox|BoundingBox|Envelope|EnvelopeWithTimePeriod';

/** Cuts each box of longitudes and latitudes in a coverage's entry to the area. */
export function cutLonLatBoxes(entry: string, area: Area): string {
  return replaceSections(entry, boxes, (box) => {
    const bounds = isLonLat(box) && boundsIn(box);
    return bounds ? withBounds(box, cutBounds(bounds, area) ?? [0, 0, 0, 0]) : box;
  });
}

/**
 * Cuts a description's envelope and grid to the cells around the area, all in step, since clients work
 * out their requests from them. A rotated grid, or one that misses the area, is left as it is.
 */
export function cutGrid(description: string, area: Area): string {
  const box = sectionsOf(description, boxes).find((section) => !isLonLat(section));
  const grid = box && gridOf(description, box);
  const part = grid && cellsAround(area, grid);
  if (!part) return description;
  const { whole, inOrder } = grid;
  const high = lastCellOf(part, grid.cell);

  let cut = description.replace(box, () => withBounds(box, inOrder(part)));
  cut = replaceSections(cut, 'GridEnvelope', (limits) => withNumbers(limits, 'low|high', [[0, 0], high]));
  cut = replaceSections(cut, 'origin', (origin) => withOrigin(origin, 'pos', whole, part));
  return withOrigin(cut, 'GridOrigin', whole, part);
}

/**
 * Adds the size of the grid to a WCS 1.1 description. GeoServer leaves it out and gives the outer edges of
 * the cells where the standard has their centres, so GDAL would count one cell too many and fail.
 */
export function withGridSize(domain: string): string {
  const box = sectionsOf(domain, 'BoundingBox').find((section) => !isLonLat(section));
  const grid = box && !domain.includes('imageCRS') && gridOf(domain, box);
  if (!grid) return domain;
  const size = element(
    'ows:BoundingBox',
    { crs: 'urn:ogc:def:crs:OGC::imageCRS', dimensions: 2 },
    element('ows:LowerCorner', {}, '0 0'),
    element('ows:UpperCorner', {}, lastCellOf(grid.whole, grid.cell).join(' ')),
  );
  return domain.replace(box, () => box + size.xml);
}

/** `undefined` for a rotated grid or an unknown CRS. */
function gridOf(description: string, box: string): Grid | undefined {
  const crs = parseCrsName(/(?:srsName|crs)="([^"]*)"/.exec(box)?.[1] ?? '');
  const written = boundsIn(box);
  const steps = numbersIn(description, 'offsetVector|GridOffsets').filter((step) => step !== 0);
  if (!crs || !written || !isKnownSrid(crs.srid) || steps.length !== 2) return undefined;
  const inOrder = crs.authorityOrder && isNorthFirst(crs.srid) ? swapBounds : (bounds: Bounds) => bounds;
  const [width = NaN, height = NaN] = steps.map(Math.abs);
  return { srid: crs.srid, whole: inOrder(written), cell: [width, height], inOrder };
}

function lastCellOf([minX, minY, maxX, maxY]: Bounds, [width, height]: Grid['cell']): number[] {
  return [(maxX - minX) / width, (maxY - minY) / height].map((cells) => Math.round(cells) - 1);
}

function cellsAround(area: Area, { whole, srid, cell: [cellX, cellY] }: Grid): Bounds | null {
  const [ground, more] = lonLatBoxes(whole, srid);
  const shared = ground && !more ? cutBounds(ground, area) : null;
  const projected = shared && projectBounds(shared, srid);
  const wanted = projected && overlapOf(projected, whole);
  if (!wanted) return null;
  const [left, , , top] = whole;
  const before = (cells: number): number => Math.floor(cells + 1e-6);
  const after = (cells: number): number => Math.ceil(cells - 1e-6);
  const cells: Bounds = [
    left + before((wanted[0] - left) / cellX) * cellX,
    top - after((top - wanted[1]) / cellY) * cellY,
    left + after((wanted[2] - left) / cellX) * cellX,
    top - before((top - wanted[3]) / cellY) * cellY,
  ];
  return cells[0] < cells[2] && cells[1] < cells[3] ? cells : null;
}

/** Moves the origin with the top left corner. Versions differ on its axis order, so its value has to tell. */
function withOrigin(xml: string, name: string, whole: Bounds, part: Bounds): string {
  const [a = NaN, b = NaN] = numbersIn(xml, name);
  const [byX, byY] = [part[0] - whole[0], part[3] - whole[3]];
  const xFirst = Math.hypot(a - whole[0], b - whole[3]) <= Math.hypot(b - whole[0], a - whole[3]);
  return withNumbers(xml, name, [xFirst ? [a + byX, b + byY] : [a + byY, b + byX]]);
}

function isLonLat(box: string): boolean {
  return /^<[^>]*(lonLatEnvelope|WGS84BoundingBox|CRS84)/.test(box);
}

function boundsIn(box: string): Bounds | undefined {
  const [minX, minY, maxX, maxY, ...more] = numbersIn(box, corners);
  const isBox = minX !== undefined && minY !== undefined && maxX !== undefined && maxY !== undefined;
  return isBox && more.length === 0 ? [minX, minY, maxX, maxY] : undefined;
}

function withBounds(box: string, bounds: Bounds): string {
  return withNumbers(box, corners, [bounds.slice(0, 2), bounds.slice(2)]);
}

function numbersIn(xml: string, names: string): number[] {
  return sectionsOf(xml, names).flatMap((section) =>
    (/>([^<]*)</.exec(section)?.[1] ?? '').trim().split(/\s+/).map(Number),
  );
}

/** Gives the first elements with one of the names a list of numbers each. */
function withNumbers(xml: string, names: string, lists: readonly (readonly number[])[]): string {
  let next = 0;
  return replaceSections(xml, names, (section) => {
    const text = lists[next++]?.map((value) => formatNumber(Number(value.toPrecision(15)))).join(' ');
    return text === undefined ? section : section.replace(/>[^<]*</, `>${text}<`);
  });
}
