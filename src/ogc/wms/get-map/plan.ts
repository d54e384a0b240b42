import type { Action } from '../../../policy/model.js';
import type { OgcContext } from '../../model.js';
import type { Expansion } from '../layers/expand.js';
import { planLayers } from '../layers/plan.js';
import type { PlannedLayer } from '../model.js';
import { noLayers } from '../params/request.js';
import { planDocument, type DocumentPlan } from './documents/plan.js';
import { planPreview, type PreviewPlan } from './documents/preview.js';
import type { GetMap } from './parse.js';
import { planPicture, type PicturePlan, type RelayPlan } from './picture.js';
import { planTiled } from './tiled.js';

export type MapPlan = RelayPlan | PicturePlan | DocumentPlan | PreviewPlan;

export const action: Action = { service: 'WMS', request: 'GetMap' };

export async function planMap(
  map: GetMap,
  expansions: readonly Expansion[],
  context: OgcContext,
): Promise<MapPlan> {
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
