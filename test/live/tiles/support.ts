import { map, type Query } from '../wms/support.js';

export interface Tile {
  readonly set: 'EPSG:4326' | 'EPSG:900913';
  readonly level: number;
  readonly row: number;
  readonly column: number;
}

// Relative to `boxes.field`. Each has parcels in it.
export const inside: Tile = { set: 'EPSG:4326', level: 9, row: 126, column: 542 };
export const across: Tile = { set: 'EPSG:4326', level: 7, row: 31, column: 136 };
export const outside: Tile = { set: 'EPSG:4326', level: 9, row: 129, column: 539 };
export const mercator: Tile = { set: 'EPSG:900913', level: 8, row: 91, column: 136 };

export function groundOf({ set, level, row, column }: Tile) {
  const [left, top, size] = set === 'EPSG:4326' ? [-180, 90, 180] : [-20037508.34, 20037508.34, 40075016.68];
  const span = size / 2 ** level;
  const bbox = [
    left + column * span,
    top - (row + 1) * span,
    left + (column + 1) * span,
    top - row * span,
  ].join();
  return { srs: set === 'EPSG:4326' ? set : 'EPSG:3857', bbox, width: 256, height: 256 };
}

type Call = readonly [path: string, options: { params: Query }];

export const wmts = (layer: string, { set, level, row, column }: Tile, params: Query = {}): Call => [
  '/gwc/service/wmts',
  {
    params: {
      service: 'WMTS',
      request: 'GetTile',
      version: '1.0.0',
      layer,
      format: 'image/png',
      tilematrixset: set,
      tilematrix: `${set}:${level}`,
      tilerow: row,
      tilecol: column,
      ...params,
    },
  },
];

export const protocols: Record<string, (layer: string, tile: Tile) => Call> = {
  WMTS: wmts,
  'WMTS REST': (layer, { set, level, row, column }) => [
    `/gwc/service/wmts/rest/${layer}/${set}/${set}:${level}/${row}/${column}`,
    { params: { format: 'image/png' } },
  ],
  TMS: (layer, { set, level, row, column }) => [
    `/gwc/service/tms/1.0.0/${layer}@${set}@png/${level}/${column}/${2 ** level - 1 - row}.png`,
    { params: {} },
  ],
  'flipped TMS': (layer, { set, level, row, column }) => [
    `/gwc/service/tms/1.0.0/${layer}@${set}@png/${level}/${column}/${row}.png`,
    { params: { flipY: true } },
  ],
  'WMS-C': (layers, tile) => ['/gwc/service/wms', { params: map({ layers, ...groundOf(tile) }) }],
  'tiled=true': (layers, tile) => ['/wms', { params: map({ layers, ...groundOf(tile), tiled: true }) }],
};
