import type { Action } from '../../../policy/model.js';
import type { OgcRequest, OgcSettings, Operation } from '../../model.js';
import { getMap } from '../../wms/get-map/operation.js';
import type { TileRequest } from '../model.js';
import { planTile, type TilePlan } from './plan.js';
import { fromCache } from './respond.js';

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
