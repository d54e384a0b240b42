import type { OgcRequest, OgcSettings } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter, missingParameter } from '../../refusal.js';
import { formatOf } from '../../wms/formats.js';
import { parseFrame } from '../../wms/params/frame.js';
import { withLayerLists } from '../../wms/params/layers.js';
import { parseOptions } from '../../wms/params/options.js';
import { mapVersion } from '../../wms/version.js';
import type { Address, TileRequest } from '../model.js';

/** Turns `/wmts/rest/{layer}[/{style}]/{set}/{matrix}/{row}/{column}[/{J}/{I}]` into key-value pairs. */
export function wmtsParams({ subpath, params }: OgcRequest): Params {
  if (subpath[1] !== 'rest') return params;
  const [LAYER, ...rest] = subpath.slice(2);
  const STYLE = rest.length % 2 === 1 ? rest.shift() : undefined;
  const [TILEMATRIXSET, TILEMATRIX, TILEROW, TILECOL, J, I] = rest;
  const formats = J === undefined ? {} : { INFOFORMAT: params.get('FORMAT'), FORMAT: undefined };
  return params.with({ LAYER, STYLE, TILEMATRIXSET, TILEMATRIX, TILEROW, TILECOL, J, I, ...formats });
}

export function parseWmtsTile(
  params: Params,
  settings: OgcSettings,
  format = params.require('FORMAT'),
): TileRequest {
  const name = params.require('LAYER');
  const address: Address = {
    protocol: 'WMTS',
    set: params.require('TILEMATRIXSET'),
    matrix: params.require('TILEMATRIX'),
    row: index('TILEROW', params.get('TILEROW')),
    column: index('TILECOL', params.get('TILECOL')),
  };
  return tileRequest({ address, name, style: params.get('STYLE'), format }, params, settings);
}

const typesByExtension = new Map([
  ['png', 'image/png'],
  ['png8', 'image/png8'],
  ['jpeg', 'image/jpeg'],
  ['jpg', 'image/jpeg'],
  ['gif', 'image/gif'],
  ['tiff', 'image/tiff'],
  ['jpeg-png', 'image/vnd.jpeg-png'],
  ['jpeg-png8', 'image/vnd.jpeg-png8'],
]);

/** `{layer}[@{set}@{extension}]` */
export function parseTileMapName(segment: string): { name: string; set?: string; extension?: string } {
  const [name = '', set, extension] = segment.split('@');
  return { name, set, extension };
}

/** `/tms/1.0.0/{tile map}/{level}/{column}/{row}.{extension}` */
export function parseTmsTile({ subpath, params }: OgcRequest, settings: OgcSettings): TileRequest {
  const [, , tileMap = '', level, column, file = ''] = subpath;
  const { name, set } = parseTileMapName(tileMap);
  const [row, extension = ''] = file.split('.');
  if (!/^[\w-]+$/.test(extension)) throw invalidParameter('FORMAT', 'expected a file extension such as .png');
  const address: Address = {
    protocol: 'TMS',
    set,
    level: index('level', level),
    row: index('row', row),
    column: index('column', column),
    flipped: params.get('FLIPY')?.toLowerCase() === 'true',
    extension,
  };
  const format = typesByExtension.get(extension) ?? formatOf(extension).name;
  return tileRequest({ address, name, style: params.get('STYLES'), format }, params, settings);
}

export function parseWmsTile(request: OgcRequest, settings: OgcSettings): TileRequest {
  const { params } = request;
  const name = params.require('LAYERS');
  const address: Address = {
    protocol: 'WMS',
    frame: { ...parseFrame(params, mapVersion(request)), angle: 0, buffer: undefined },
  };
  return tileRequest(
    { address, name, style: params.get('STYLES'), format: params.require('FORMAT') },
    params,
    settings,
  );
}

interface Named extends Pick<TileRequest, 'address' | 'format'> {
  readonly name: string;
  readonly style?: string;
}

function tileRequest(
  { address, name, style, format }: Named,
  params: Params,
  settings: OgcSettings,
): TileRequest {
  const [layer = { name }] = withLayerLists([{ name, style }], params, settings);
  const { TILED, TILESORIGIN, ...options } = parseOptions(params, settings);
  return { address, layer, format, options };
}

function index(name: string, text: string | undefined): number {
  if (text === undefined) throw missingParameter(name);
  if (!/^-?\d{1,15}$/.test(text)) throw invalidParameter(name, 'expected a whole number');
  return Number(text);
}
