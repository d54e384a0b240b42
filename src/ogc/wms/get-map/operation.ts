import type { Operation } from '../../model.js';
import { expandAll, toDraw } from '../layers/expand.js';
import { respondWithPreview } from './documents/preview.js';
import { respondWithDocument } from './documents/respond.js';
import { parseGetMap } from './parse.js';
import { type MapPlan, action, planMap } from './plan.js';
import { respondWithMap } from './respond.js';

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
