import { scopedPath } from '../capabilities/listing.js';
import type { OgcRequest, OgcService, Operation } from '../model.js';
import { HttpRefusal, missingParameter, Refusal } from '../refusal.js';
import { capabilitiesOperation } from '../wms/capabilities/operation.js';
import { wmsService } from '../wms/service.js';
import { tileJson } from './capabilities/tile-json.js';
import { tmsService, tmsTileMap } from './capabilities/tms.js';
import { wmtsCapabilities } from './capabilities/wmts.js';
import { tileException } from './exception.js';
import { wmtsFeatureInfo } from './get-feature-info.js';
import { tileOperation } from './get-tile/operation.js';
import { parseTmsTile, parseWmsTile, parseWmtsTile, wmtsParams } from './get-tile/parse.js';
import { tileAction } from './model.js';

const wmtsTile = tileOperation(tileAction('WMTS', 'GetTile'), (request, settings) =>
  parseWmtsTile(wmtsParams(request), settings),
);
const tmsTile = tileOperation(tileAction('TMS', 'GetTile'), parseTmsTile);
const wmsTile = tileOperation(tileAction('WMS', 'GetMap'), parseWmsTile);

const wmsCapabilities = capabilitiesOperation(tileAction('WMS', 'GetCapabilities'), ({ params }, scope) => ({
  path: scopedPath(scope, 'gwc/service/wms'),
  params: { SERVICE: 'WMS', VERSION: '1.1.1', REQUEST: 'GetCapabilities', ...params.pick(['TILED']) },
}));

export const tilesService: OgcService = {
  operation(request) {
    const operation = operationOf(request);
    if (!operation) throw new HttpRefusal(404, 'Not Found');
    return operation;
  },
  exception: tileException,
};

function operationOf(request: OgcRequest): Operation | undefined {
  const [endpoint, ...rest] = request.subpath;
  if (endpoint === 'tms') {
    return rest[0] === '1.0.0'
      ? [tmsService, tmsTileMap, undefined, undefined, tmsTile][rest.length - 1]
      : undefined;
  }
  if (endpoint === 'wmts' && rest[0] === 'rest') return wmtsResource(rest.slice(1));
  if (rest.length > 0) return undefined;
  if (endpoint === 'wmts') return wmtsOperation(request.operation);
  return endpoint === 'wms' ? wmsOperation(request) : undefined;
}

/** A style may or may not follow the layer, so each resource has two lengths. */
function wmtsResource(segments: readonly string[]): Operation | undefined {
  const { length } = segments;
  if (length === 1) return segments[0] === 'WMTSCapabilities.xml' ? wmtsCapabilities : undefined;
  if (length === 3 || length === 4) return segments.at(-2) === 'tilejson' ? tileJson : undefined;
  if (length === 5 || length === 6) return wmtsTile;
  return length === 7 || length === 8 ? wmtsFeatureInfo : undefined;
}

const wmtsOperations = new Map<string, Operation>([
  ['getcapabilities', wmtsCapabilities],
  ['gettile', wmtsTile],
  ['getfeatureinfo', wmtsFeatureInfo],
]);

function wmtsOperation(name: string): Operation {
  if (name === '') throw missingParameter('request');
  const operation = wmtsOperations.get(name.toLowerCase());
  if (operation) return operation;
  throw new Refusal('OPERATION_UNSUPPORTED', `${name} is not implemented`, { locator: 'request' });
}

/** The cache hands its other operations to WMS, and so does the proxy. */
function wmsOperation(request: OgcRequest): Operation {
  if (/^(get)?map$/i.test(request.operation)) return wmsTile;
  return /^(get)?capabilities$/i.test(request.operation) ? wmsCapabilities : wmsService.operation(request);
}
