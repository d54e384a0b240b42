import type { OgcContext, OgcRequest } from '../../model.js';
import { type MapFormat, formatOf } from '../formats.js';
import type { Background, MapRequest } from '../model.js';
import { parseBackground } from '../params/frame.js';
import { parseMapRequest } from '../params/request.js';
import { mapVersion } from '../version.js';
import { readXmlGetMap } from './parse-xml.js';

export function parseGetMap(request: OgcRequest, { settings }: OgcContext): GetMap {
  const posted = request.xml && readXmlGetMap(request.xml);
  const params = posted?.params ?? request.params;
  const { frame, layers, sld, options } = parseMapRequest(
    params,
    posted ? '1.1.1' : mapVersion(request),
    settings,
    posted?.sld,
  );
  return {
    frame,
    layers,
    sld,
    options,
    format: formatOf(params.require('FORMAT')),
    background: parseBackground(params),
  };
}

export interface GetMap extends MapRequest {
  readonly format: MapFormat;
  readonly background: Background;
  readonly mayDropClip?: boolean;
}
