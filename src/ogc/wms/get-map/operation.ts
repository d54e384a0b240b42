import type { Action } from '../../../policy/model.js';
import type { OgcContext, OgcRequest, Operation } from '../../model.js';
import { formatOf } from '../formats.js';
import { expandAll, toDraw, type Expansion } from '../layers/expand.js';
import { planLayers } from '../layers/plan.js';
import type { PlannedLayer } from '../model.js';
import { parseBackground } from '../params/frame.js';
import { noLayers, parseMapRequest } from '../params/request.js';
import { readXmlGetMap } from './parse-xml.js';
import { mapVersion } from '../version.js';
import { planDocument, type DocumentPlan } from './documents/plan.js';
import { respondWithDocument } from './documents/respond.js';
import { planPicture, type GetMap, type PicturePlan, type RelayPlan } from './plan.js';
import { planPreview, respondWithPreview, type PreviewPlan } from './documents/preview.js';
import { respondWithMap } from './respond.js';
import { planTiled } from './tiled.js';

export type MapPlan = RelayPlan | PicturePlan | DocumentPlan | PreviewPlan;

const action: Action = { service: 'WMS', request: 'GetMap' };
const purpose = toDraw(action);

export const getMap: Operation<MapPlan> = {
  action,
  async plan(request, context) {
    const map = parseGetMap(request, context);
    return planMap(map, await expandAll(map.layers, purpose, context), context);
  },
  respond(plan, context) {
    if (plan.kind === 'document') return respondWithDocument(plan, context);
    return plan.kind === 'preview' ? respondWithPreview(plan, context) : respondWithMap(plan, context);
  },
};

function parseGetMap(request: OgcRequest, { settings }: OgcContext): GetMap {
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

async function planMap(map: GetMap, expansions: readonly Expansion[], context: OgcContext): Promise<MapPlan> {
  const mapLayers = expansions.flatMap(({ mapLayers }) => mapLayers);
  if (mapLayers.length === 0) throw noLayers();
  context.access.requireService(action);
  const plannedLayers = await planLayers(mapLayers, { action, options: map.options, sld: map.sld }, context);
  const tiled =
    map.options.TILED === 'true' ? await planTiled(map, expansions, plannedLayers, context) : undefined;
  return tiled ?? planFormat(map, expansions, plannedLayers, context);
}

export function planFormat(
  map: GetMap,
  expansions: readonly Expansion[],
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): MapPlan | Promise<MapPlan> {
  const { format } = map;
  if (format.kind === 'picture') return planPicture(map, format, plannedLayers, context);
  return format.kind === 'preview'
    ? planPreview(map, expansions, plannedLayers, context)
    : planDocument(map, format, plannedLayers, context);
}
