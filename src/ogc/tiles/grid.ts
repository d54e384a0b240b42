import { isGeographic, isNorthFirst, parseCrsName } from '../../geometry/crs/crs.js';
import type { Bounds, View } from '../../geometry/model.js';
import { childOf, childrenOf, textOf, type XmlElement } from '../../xml/tree.js';

/** One zoom level. Lengths are in the units of the CRS, x first. */
export interface Matrix {
  readonly id: string;
  readonly resolution: number;
  readonly left: number;
  readonly top: number;
  readonly tileWidth: number;
  readonly tileHeight: number;
  readonly columns: number;
  readonly rows: number;
}

export interface Grid {
  readonly name: string;
  /** NaN for a CRS with no code. */
  readonly srid: number;
  /** Coarsest first. */
  readonly matrices: readonly Matrix[];
}

/** Inclusive, with rows from the top. */
export interface TileRange {
  readonly minRow: number;
  readonly maxRow: number;
  readonly minColumn: number;
  readonly maxColumn: number;
}

const standardPixel = 0.00028;
const metresPerDegree = (6378137 * Math.PI) / 180;

/** Reads a `TileMatrixSet` of the WMTS capabilities. */
export function readGrid(set: XmlElement): Grid {
  const srid = parseCrsName(textOf(childOf(set, 'SupportedCRS')))?.srid ?? NaN;
  const metresPerUnit = isGeographic(srid) ? metresPerDegree : 1;
  const matrices = childrenOf(set, 'TileMatrix').map((matrix): Matrix => {
    const number = (name: string): number => Number(textOf(childOf(matrix, name)));
    const corner = textOf(childOf(matrix, 'TopLeftCorner')).split(/\s+/).map(Number);
    const [left = NaN, top = NaN] = isNorthFirst(srid) ? corner.reverse() : corner;
    return {
      id: textOf(childOf(matrix, 'Identifier')),
      resolution: (number('ScaleDenominator') * standardPixel) / metresPerUnit,
      left,
      top,
      tileWidth: number('TileWidth'),
      tileHeight: number('TileHeight'),
      columns: number('MatrixWidth'),
      rows: number('MatrixHeight'),
    };
  });
  return { name: textOf(childOf(set, 'Identifier')), srid, matrices };
}

/**
 * WMTS gives scales in place of resolutions, rounds the top of a grid that is anchored at the bottom,
 * and may not follow the CRS's axis order. A TMS `TileMap` has exact resolutions and the exact bounds
 * of some tiles, from which the rest follows.
 */
export function refineGrid(grid: Grid, tileMap: XmlElement): Grid {
  const levels = childrenOf(childOf(tileMap, 'TileSets') ?? tileMap, 'TileSet');
  const resolutions = new Map(
    levels.map(({ attributes }) => [Number(attributes.order), Number(attributes['units-per-pixel'])]),
  );
  // A layer may leave out levels, but all of a grid's levels are in the same ratio to their scales.
  const ratio = ratioOf(grid, [...resolutions.values()]);
  const scaled = grid.matrices.map((matrix) => {
    const estimate = matrix.resolution * ratio;
    return {
      ...matrix,
      resolution:
        [...resolutions.values()].find((exact) => Math.abs(exact / estimate - 1) < 1e-9) ?? estimate,
    };
  });
  const box = childOf(tileMap, 'BoundingBox')?.attributes ?? {};
  const [west, south, north] = [Number(box.minx), Number(box.miny), Number(box.maxy)];
  const anchorOf = (matrices: readonly Matrix[]): Matrix | undefined =>
    matrices.find(
      (matrix) =>
        isWhole((north - south) / heightOf(matrix)) && isWhole((west - matrix.left) / widthOf(matrix)),
    );
  const swapped = scaled.map((matrix) => ({ ...matrix, left: matrix.top, top: matrix.left }));
  const matrices = anchorOf(scaled) || !anchorOf(swapped) ? scaled : swapped;
  const anchor = anchorOf(matrices);
  if (!anchor) return { ...grid, matrices };
  const bottom =
    north + (Math.round((anchor.top - north) / heightOf(anchor)) - anchor.rows) * heightOf(anchor);
  const exact = matrices.map((matrix) => {
    const top = bottom + matrix.rows * heightOf(matrix);
    return Math.round(top) === matrix.top ? { ...matrix, top } : matrix;
  });
  return { ...grid, matrices: exact };
}

/** Not 1 for a CRS in feet, or for a grid with its own size of pixel. */
function ratioOf({ matrices }: Grid, exact: readonly number[]): number {
  const [coarsest] = exact;
  const isPublished = matrices.some(({ resolution }) => Math.abs((coarsest ?? 0) / resolution - 1) < 1e-6);
  return isPublished || coarsest === undefined ? 1 : coarsest / (matrices[0]?.resolution ?? coarsest);
}

const isWhole = (count: number): boolean => Math.abs(count - Math.round(count)) < 1e-6;
const widthOf = ({ resolution, tileWidth }: Matrix): number => resolution * tileWidth;
const heightOf = ({ resolution, tileHeight }: Matrix): number => resolution * tileHeight;

export function tileView({ srid }: Grid, matrix: Matrix, row: number, column: number): View {
  const [width, height] = [widthOf(matrix), heightOf(matrix)];
  const { left, top } = matrix;
  const bounds: Bounds = [
    left + column * width,
    top - (row + 1) * height,
    left + (column + 1) * width,
    top - row * height,
  ];
  return { srid, bounds, width: matrix.tileWidth, height: matrix.tileHeight };
}

/** Where a point lies, in tiles from the top left. */
export function positionIn(matrix: Matrix, x: number, y: number): { row: number; column: number } {
  return { row: (matrix.top - y) / heightOf(matrix), column: (x - matrix.left) / widthOf(matrix) };
}

/** The part of a range that some bounds meet; at least the nearest tile. */
export function rangeWithin(range: TileRange, matrix: Matrix, [minX, minY, maxX, maxY]: Bounds): TileRange {
  const [first, last] = [positionIn(matrix, minX, maxY), positionIn(matrix, maxX, minY)];
  const row = (at: number): number => Math.min(Math.max(Math.floor(at), range.minRow), range.maxRow);
  const column = (at: number): number => Math.min(Math.max(Math.floor(at), range.minColumn), range.maxColumn);
  return {
    minRow: row(first.row),
    maxRow: row(last.row),
    minColumn: column(first.column),
    maxColumn: column(last.column),
  };
}

/** Reads a `TileMatrixLimits`. */
export function readRange(limits: XmlElement): TileRange {
  const number = (name: string): number => Number(textOf(childOf(limits, name)));
  return {
    minRow: number('MinTileRow'),
    maxRow: number('MaxTileRow'),
    minColumn: number('MinTileCol'),
    maxColumn: number('MaxTileCol'),
  };
}
