import type { OgcSettings } from '../../model.js';
import type { Params } from '../../params.js';
import { Refusal } from '../../refusal.js';
import type { Frame, MapRequest, Version } from '../model.js';
import { parseList, parseNestedList } from '../params/layers.js';
import { parseMapRequest } from '../params/request.js';
import { infoFormatOf, type InfoFormat } from './formats.js';

export interface GetFeatureInfo extends MapRequest {
  /** Empty for every layer of an SLD. */
  readonly queryLayers: readonly string[];
  readonly column: number;
  readonly row: number;
  readonly format: InfoFormat;
  readonly featureCount: number;
  /** One list for all layers, or one for each. */
  readonly propertyNames?: readonly (readonly string[])[];
  readonly excludesNodata: boolean;
}

export function parseGetFeatureInfo(params: Params, version: Version, settings: OgcSettings): GetFeatureInfo {
  const map = parseMapRequest(params, version, settings);
  const queryLayers = parseList('QUERY_LAYERS', params.get('QUERY_LAYERS'));
  if (queryLayers.length === 0 && !map.sld) throw notQueryable();
  const properties = params.get('PROPERTYNAME');
  const count = params.get('FEATURE_COUNT') ?? '';
  return {
    ...map,
    ...parsePoint(params, map.frame),
    queryLayers,
    format: infoFormatOf(params.get('INFO_FORMAT')),
    featureCount: /^\d{1,9}$/.test(count) ? Number(count) : 1,
    propertyNames: properties === undefined ? undefined : parseNestedList('propertyName', properties),
    excludesNodata: params.get('EXCLUDE_NODATA_RESULT')?.toLowerCase() === 'true',
  };
}

export function notQueryable(): Refusal {
  return new Refusal('PARAMETER_INVALID', 'None of the layers in QUERY_LAYERS can be queried', {
    ogcCode: 'LayerNotQueryable',
    locator: 'QUERY_LAYERS',
  });
}

/** Clients mix up the two versions' names for the point. */
function parsePoint(
  params: Params,
  { version, width, height }: Frame,
): Pick<GetFeatureInfo, 'column' | 'row'> {
  const keys = params.has('I') && (version === '1.3.0' || !params.has('X')) ? ['I', 'J'] : ['X', 'Y'];
  const [column = NaN, row = NaN] = keys.map((key) => Math.floor(Number(params.get(key))));
  if (column >= 0 && column <= width && row >= 0 && row <= height) return { column, row };
  throw new Refusal('PARAMETER_INVALID', `${keys.join(' and ')} must name a pixel of the map`, {
    ogcCode: 'InvalidPoint',
    locator: keys[0],
  });
}
