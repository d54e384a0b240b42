import type { Ground } from '../pictures.js';
import type { Probe } from './model.js';
import { getFeatureInfo, getMap, inside } from './wms.js';

/** In the grid EPSG:4326, with rows from the top. */
export const tiles = {
  edge: { zoom: 6, column: 67, row: 15 },
  inside: { zoom: 9, column: 541, row: 126 },
  outside: { zoom: 8, column: 269, row: 64 },
};

export const tileProtocols = ['WMTS', 'WMTS REST', 'TMS', 'WMS-C', 'tiled=true'] as const;

type Tile = (typeof tiles)['edge'];
const set = 'EPSG:4326';

function groundOf({ zoom, column, row }: Tile): Ground {
  const side = 180 / 2 ** zoom;
  return [column * side - 180, 90 - (row + 1) * side, (column + 1) * side - 180, 90 - row * side];
}

const wmtsPairs = (layer: string, { zoom, column, row }: Tile) => ({
  service: 'WMTS',
  version: '1.0.0',
  layer,
  tilematrixset: set,
  tilematrix: `${set}:${zoom}`,
  tilerow: row,
  tilecol: column,
});

const restPath = (layer: string, style: string, { zoom, column, row }: Tile) =>
  ['/gwc/service/wmts/rest', layer, style, set, `${set}:${zoom}`, row, column]
    .filter((segment) => segment !== '')
    .join('/');

/** The oracle is the map of the tile's ground. */
export function getTile(
  protocol: (typeof tileProtocols)[number],
  layer: string,
  { tile = tiles.edge, format = 'image/png', style = '' } = {},
): Probe {
  const map = getMap(
    layer,
    { width: 256, height: 256, format, styles: style, transparent: format === 'image/png' },
    groundOf(tile),
  );
  const { zoom, column, row } = tile;
  const extension = format.split('/')[1];
  const request = {
    WMTS: {
      path: '/gwc/service/wmts',
      params: { request: 'GetTile', ...wmtsPairs(layer, tile), style, format },
    },
    'WMTS REST': { path: restPath(layer, style, tile), params: { format } },
    TMS: {
      path: `/gwc/service/tms/1.0.0/${layer}@${set}@${extension}/${zoom}/${column}/${2 ** zoom - 1 - row}.${extension}`,
    },
    'WMS-C': { ...map.request, path: '/gwc/service/wms' },
    'tiled=true': { path: '/wms', params: { ...map.request.params, tiled: true } },
  }[protocol];
  return { ...map, request };
}

export function getTileInfo(
  protocol: 'WMTS' | 'WMTS REST',
  layer: string,
  format: string,
  [i, j] = [165, 187],
): Probe {
  const bbox = groundOf(tiles.edge).join();
  const frame = { bbox, width: 256, height: 256, x: i, y: j, buffer: undefined, feature_count: 1 };
  const request =
    protocol === 'WMTS'
      ? {
          path: '/gwc/service/wmts',
          params: {
            request: 'GetFeatureInfo',
            ...wmtsPairs(layer, tiles.edge),
            style: '',
            format: 'image/png',
            infoformat: format,
            i,
            j,
          },
        }
      : { path: `${restPath(layer, '', tiles.edge)}/${j}/${i}`, params: { format } };
  const { oracle } = getFeatureInfo(layer, inside, { ...frame, info_format: format });
  return { request, oracle };
}
