import fc from 'fast-check';
import { project } from '../worlds/ground.js';
import { anyOf, maybe, pick, record, text, weighted, word } from './choice.js';
import { vectorFilter } from './filters.js';
import { areaLayer, mapLayer, scope, spelt, styleName, type TwinRequest } from './names.js';
import { spot } from './places.js';
import { infoFormat, time } from './wms.js';

const mercatorEdge = 20037508.34;
const grids = {
  'EPSG:4326': { srid: 4326, west: -180, north: 90, side: 180 },
  'EPSG:900913': { srid: 3857, west: -mercatorEdge, north: mercatorEdge, side: 2 * mercatorEdge },
};

/** The tile at a place of interest, and that place's pixel in it. */
const tile = fc
  .tuple(
    pick(...Object.keys(grids)),
    weighted([6, fc.integer({ min: 6, max: 11 })], [1, pick(0, 2, 4, 18)]),
    spot,
  )
  .map(([set, zoom, place]) => {
    const { srid, west, north, side } = grids[set];
    const [x, y] = project(place, srid);
    const size = side / 2 ** zoom;
    const [across, down] = [(x - west) / size, (north - y) / size];
    const [column, row] = [Math.floor(across), Math.floor(down)];
    const bbox = [
      west + column * size,
      north - (row + 1) * size,
      west + (column + 1) * size,
      north - row * size,
    ];
    return {
      set,
      zoom,
      column,
      row,
      bbox: bbox.join(),
      i: Math.floor((across % 1) * 256),
      j: Math.floor((down % 1) * 256),
    };
  });

const base = text`${scope}/gwc/service`;

const tileRequest = record({
  protocol: word('wmts rest tms wms-c tiled tiled tiled info'),
  base,
  layer: weighted([2, mapLayer], [1, areaLayer]),
  style: maybe(0.25, spelt(styleName)),
  extension: weighted([5, 'png'], [1, 'jpeg']),
  tile,
  infoformat: infoFormat,
  more: record({
    tilesorigin: maybe(0.7, '10,45'),
    maxFeatures: maybe(0.6, pick(1, 2, 3, 4)),
    time: maybe(0.1, time),
  }),
  cql_filter: maybe(
    0.08,
    vectorFilter.map(({ ecql }) => ecql),
  ),
}).map(({ protocol, base, layer, style, extension, tile, infoformat, more, cql_filter }): TwinRequest => {
  const { set, zoom, column, row, bbox, i, j } = tile;
  const format = `image/${extension}`;
  const wmts = {
    service: 'WMTS',
    version: '1.0.0',
    request: 'GetTile',
    layer,
    style,
    format,
    cql_filter,
    tilematrixset: set,
    tilematrix: `${set}:${zoom}`,
    tilerow: row,
    tilecol: column,
  };
  const wms = {
    service: 'WMS',
    version: '1.1.1',
    request: 'GetMap',
    layers: layer,
    styles: style,
    format,
    cql_filter,
    srs: set,
    bbox,
    width: 256,
    height: 256,
    tiled: true,
  };
  const segments = (...parts) =>
    parts
      .filter((part) => part !== undefined)
      .map(encodeURIComponent)
      .join('/');
  return {
    wmts: { path: `${base}/wmts`, params: { ...wmts, time: more.time } },
    info: { path: `${base}/wmts`, params: { ...wmts, request: 'GetFeatureInfo', infoformat, i, j } },
    rest: {
      path: `${base}/wmts/rest/${segments(layer, style, set, `${set}:${zoom}`, row, column)}`,
      params: { format },
    },
    tms: {
      path: `${base}/tms/1.0.0/${segments(`${layer}@${set}@${extension}`, zoom, column, `${2 ** zoom - 1 - row}.${extension}`)}`,
    },
    'wms-c': { path: `${base}/wms`, params: wms },
    tiled: { path: '/wms', params: { ...wms, ...more } },
  }[protocol];
});

const listing = anyOf<TwinRequest>(
  record({ path: text`${base}/${word('wmts wms')}`, params: { request: 'GetCapabilities', tiled: true } }),
  record({
    path: text`${base}/tms/1.0.0${maybe(0.7, text`/${mapLayer.map(encodeURIComponent)}@EPSG:4326@png`)}`,
  }),
  record({
    path: text`${base}/wmts/rest/${mapLayer.map(encodeURIComponent)}/tilejson/png`,
    params: { format: 'application/json' },
  }),
);

export const tiles = weighted([25, tileRequest], [1, listing]);
