import type { Action } from '../../../policy/model.js';
import type { OgcContext, OgcRequest, OgcSettings, Operation, Reply } from '../../model.js';
import { getMap } from '../../wms/get-map/operation.js';
import { drawSheets } from '../../wms/picture/draw.js';
import { askCache } from '../cache.js';
import type { TileRequest } from '../model.js';
import { planTile, type CachedPlan, type TilePlan } from './plan.js';

/** The protocols differ only in how they name a tile. */
export function tileOperation(
  action: Action,
  parse: (request: OgcRequest, settings: OgcSettings) => TileRequest,
): Operation<TilePlan> {
  return {
    action,
    plan: async (request, context) => planTile(parse(request, context.settings), action, context),
    respond: (plan, context) =>
      plan.kind === 'cached' ? fromCache(plan, context) : getMap.respond(plan, context),
  };
}

async function fromCache({ requests, view, masked }: CachedPlan, context: OgcContext): Promise<Reply> {
  const response = await askCache(requests[0], context, view);
  if (!masked || !view || response.status === 204) {
    return { status: response.status, contentType: response.contentType, body: response };
  }
  const sheet = {
    image: () => response.buffer(),
    mask: { area: masked.area, margin: masked.margin, view, angle: 0 },
  };
  return { status: 200, ...(await drawSheets(masked.canvas, [sheet])) };
}
