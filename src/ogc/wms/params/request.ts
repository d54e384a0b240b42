import { limits } from '../../../limits.js';
import { parseXml } from '../../../xml/parse.js';
import type { XmlElement } from '../../../xml/tree.js';
import type { OgcSettings } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter, readParameter, Refusal } from '../../refusal.js';
import type { ClientSld, MapRequest, Version } from '../model.js';
import { layersOf, readSld } from '../sld/read.js';
import { parseFrame } from './frame.js';
import { parseNamedLayers, withLayerLists } from './layers.js';
import { parseOptions } from './options.js';

const urlValued = ['SLD', 'STYLE_URL', 'REMOTE_OWS_URL'];

/** Reads what GetMap and GetFeatureInfo share. `embedded` is the SLD of a request in XML. */
export function parseMapRequest(
  params: Params,
  version: Version,
  settings: OgcSettings,
  embedded?: XmlElement,
): MapRequest {
  const { layers, sld } = parseLayerRequests(params, embedded);
  return {
    frame: parseFrame(params, version),
    layers: withLayerLists(layers, params, settings),
    sld,
    options: parseOptions(params, settings),
  };
}

/** LAYERS chooses the layers, and an SLD lends them styles. Without LAYERS, the SLD chooses. */
export function parseLayerRequests(
  params: Params,
  embedded?: XmlElement,
): Pick<MapRequest, 'layers' | 'sld'> {
  const layers = parseNamedLayers(params);
  const sld = embedded ? readSld(embedded) : parseSld(params);
  if (layers.length > 0) return { layers, sld };
  if (!sld) throw noLayers();
  return { layers: layersOf(sld.library), sld: { ...sld, library: [] } };
}

export function noLayers(): Refusal {
  return new Refusal('PARAMETER_MISSING', 'No layers have been requested', { ogcCode: 'LayerNotDefined' });
}

export function parseSld(params: Params): ClientSld | undefined {
  const remote = urlValued.find((name) => params.get(name) !== undefined);
  if (remote) {
    throw invalidParameter(remote, 'the map server may not fetch a URL; send the style as SLD_BODY');
  }
  const body = params.get('SLD_BODY') ?? params.get('STYLE_BODY');
  if (body === undefined) return undefined;
  if (!/^sld$/i.test(params.get('STYLE_FORMAT') ?? 'sld')) {
    throw invalidParameter('STYLE_FORMAT', 'only SLD can be checked');
  }
  return readSld(readParameter('SLD_BODY', () => parseXml(body, { maxElements: limits.xmlElements })));
}
