import type { Action } from '../../../policy/model.js';
import type { Operation } from '../../model.js';
import { expandAll, toDraw } from '../layers/expand.js';
import { mapVersion } from '../version.js';
import { parseGetFeatureInfo } from './parse.js';
import { planFeatureInfo, type FeatureInfoPlan } from './plan.js';
import { respondWithFeatureInfo } from './respond.js';

const action: Action = { service: 'WMS', request: 'GetFeatureInfo' };

export const getFeatureInfo: Operation<FeatureInfoPlan> = {
  action,
  async plan(request, context) {
    const query = parseGetFeatureInfo(request.params, mapVersion(request), context.settings);
    return planFeatureInfo(query, await expandAll(query.layers, toDraw(action), context), action, context);
  },
  respond: respondWithFeatureInfo,
};
