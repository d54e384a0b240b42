import type { View } from '../../../geometry/model.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { tileSnap } from '../../wms/get-map/tiled.js';
import { viewOf } from '../../wms/params/frame.js';
import { outOfRange } from '../exception.js';
import { positionIn, tileView, type Matrix } from '../grid.js';
import type { Address, TmsAddress, WmsAddress, WmtsAddress } from '../model.js';
import type { TiledGrid, Tiling } from '../tiling.js';

/** One tile of a grid, however it was asked for. Rows count from the top. */
export interface Tile {
  readonly grid: TiledGrid;
  readonly matrix: Matrix;
  readonly row: number;
  readonly column: number;
  readonly view: View;
}

type Place = Omit<Tile, 'view'>;

export function locateTile(address: Address, tiling: Tiling): Tile {
  const place = placeOf(address, tiling);
  const { grid, matrix, row, column } = place;
  if (row < 0 || row >= matrix.rows) throw outOfRange(address.protocol, 'TILEROW');
  if (column < 0 || column >= matrix.columns) throw outOfRange(address.protocol, 'TILECOLUMN');
  if (Number.isNaN(grid.srid)) {
    throw new Refusal('LIMIT_UNENFORCEABLE', `The CRS of ${grid.name} has no EPSG code`);
  }
  return { ...place, view: tileView(grid, matrix, row, column) };
}

/** Refuses a tile of the grid that lies beyond the layer, without saying where the layer ends. */
export function requireInRange({ grid, matrix, row, column }: Tile, { protocol }: Address): void {
  if (!grid.ranges) return;
  const range = grid.ranges.get(matrix.id);
  if (!range) throw outOfRange(protocol, 'TILEMATRIX');
  if (row < range.minRow || row > range.maxRow) throw outOfRange(protocol, 'TILEROW');
  if (column < range.minColumn || column > range.maxColumn) throw outOfRange(protocol, 'TILECOLUMN');
}

function placeOf(address: Address, tiling: Tiling): Place {
  if (address.protocol === 'WMTS') return byMatrix(address, tiling);
  return address.protocol === 'TMS' ? byLevel(address, tiling) : byBounds(address, tiling);
}

function gridNamed(set: string | undefined, { grids }: Tiling): TiledGrid {
  const grid = set === undefined ? grids[0] : grids.find(({ name }) => name === set);
  if (!grid) throw invalidParameter('TILEMATRIXSET', `the layer has no tiles in ${set}`);
  return grid;
}

function byMatrix({ set, matrix: id, row, column }: WmtsAddress, tiling: Tiling): Place {
  const grid = gridNamed(set, tiling);
  const matrix = grid.matrices.find((matrix) => matrix.id === id);
  if (!matrix) throw invalidParameter('TILEMATRIX', `${set} has no matrix ${id}`);
  return { grid, matrix, row, column };
}

function byLevel({ set, level, row, column, flipped }: TmsAddress, tiling: Tiling): Place {
  const grid = gridNamed(set, tiling);
  const matrix = grid.matrices[level];
  if (!matrix) throw outOfRange('TMS', 'TILEMATRIX');
  return { grid, matrix, row: flipped ? row : matrix.rows - 1 - row, column };
}

function byBounds({ frame }: WmsAddress, { grids }: Tiling): Place {
  const { srid, bounds, width, height } = viewOf(frame);
  for (const grid of grids.filter((grid) => grid.srid === srid)) {
    for (const matrix of grid.matrices) {
      const [first, last] = [
        positionIn(matrix, bounds[0], bounds[3]),
        positionIn(matrix, bounds[2], bounds[1]),
      ];
      const [row, column] = [Math.round(first.row), Math.round(first.column)];
      const offsets = [first.row - row, first.column - column, last.row - row - 1, last.column - column - 1];
      const hasSize = matrix.tileWidth === width && matrix.tileHeight === height;
      if (hasSize && offsets.every((offset) => Math.abs(offset) <= tileSnap)) {
        return { grid, matrix, row, column };
      }
    }
  }
  throw invalidParameter('BBOX', "it is no tile of any of the layer's grids");
}
