import type { OgcContext, OgcRequest } from '../../model.js';
import type { Params } from '../../params.js';
import { missingParameter } from '../../refusal.js';
import { formatOf, png } from '../formats.js';
import type { ClientSld, LayerRequest, MapLayer, UpstreamParams } from '../model.js';
import { parseBbox, parseCrs } from '../params/frame.js';
import { parseFilters, parseList } from '../params/layers.js';
import { keepOptions, parseOptions } from '../params/options.js';
import { styleFrom } from '../sld/read.js';
import { mapVersion } from '../version.js';

/** With these, GeoServer queries the data. */
export const countingOptions = ['countmatched', 'hideemptyrules'];

/** QGIS also writes LAYERS and STYLES. A single layer takes the SLD's style whatever layer that names. */
export function legendLayers(params: Params, sld: ClientSld | undefined): LayerRequest[] {
  const names = parseList('LAYER', params.get('LAYER') ?? params.get('LAYERS'));
  if (names.length === 0) throw missingParameter('LAYER');
  const styles = parseList('STYLE', params.get('STYLE') ?? params.get('STYLES'));
  const filters = parseFilters(params, names.length);
  return names.map((name, index) => {
    const style = styles[index] || undefined;
    const styled =
      sld?.library.find((layer) => layer.name === name) ??
      (sld?.library.length === 1 ? sld.library[0] : undefined);
    return { name, filter: filters[index], ...(styled ? styleFrom(styled, style) : { style }) };
  });
}

export function sharedParams(
  request: OgcRequest,
  mapLayers: readonly MapLayer[],
  { settings }: OgcContext,
): UpstreamParams {
  const { params } = request;
  const version = mapVersion(request);
  // A count within a box would tell of the part of a feature that a clip removes.
  const mayCount = mapLayers.every(({ decision }) => decision.readable && !decision.clipArea);
  const keeps = (key: string): boolean => /^\w+$/.test(key) && (mayCount || !countingOptions.includes(key));
  const bbox = params.get('BBOX');
  const sizes = ['WIDTH', 'HEIGHT', 'SRCWIDTH', 'SRCHEIGHT'].map(
    (name) => [name, params.integer(name)?.toString()] as const,
  );
  const format = params.get('FORMAT') ?? png.name;
  return {
    SERVICE: 'WMS',
    REQUEST: 'GetLegendGraphic',
    VERSION: version,
    ...parseOptions(params, settings),
    ...params.pick(['RULE', 'SCALE', 'LANGUAGE', 'TRANSPARENT']),
    ...Object.fromEntries(sizes),
    FORMAT: /json/i.test(format) ? 'application/json' : formatOf(format).name,
    LEGEND_OPTIONS: keepOptions(params.get('LEGEND_OPTIONS'), keeps),
    BBOX: bbox && parseBbox(bbox.split(',', 6)).join(),
    [version === '1.3.0' ? 'CRS' : 'SRS']: parseCrs(params, version),
  };
}
