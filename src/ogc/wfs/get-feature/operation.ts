import type { Operation } from '../../model.js';
import { gmlFeature } from '../../output/gml.js';
import { Refusal } from '../../refusal.js';
import { wfsAction } from '../names.js';
import type { Pairs } from '../query/encode.js';
import { isGetFeatureById } from '../stored-queries/expand.js';
import { repeatedRequest } from './paging.js';
import { parseFeatureRequest } from './parse.js';
import { planFeatures, type FeaturePlan } from './plan.js';
import { collectionRewriter, gmlOptions, streamFeatures } from './respond.js';

interface GetFeaturePlan extends FeaturePlan {
  readonly repeated: Pairs;
  /** GetFeatureById in GML 3.2 answers with the feature itself. */
  readonly bare: boolean;
}

const action = wfsAction('GetFeature');

export const getFeature: Operation<GetFeaturePlan> = {
  action,

  async plan(request, context) {
    const parsed = parseFeatureRequest(request, context.settings);
    const plan = await planFeatures(parsed, action, context);
    const byId = parsed.queries.length === 1 && parsed.queries.every(isGetFeatureById);
    const bare = byId && !parsed.hits && plan.format.kind === 'gml' && plan.format.version === '3.2';
    return { ...plan, bare, repeated: repeatedRequest(request, plan, action.request) };
  },

  async respond(plan, context) {
    if (!plan.bare) return streamFeatures(plan, collectionRewriter(plan, plan.repeated, context), context);
    const reply = await streamFeatures(plan, gmlFeature(gmlOptions(plan, plan.repeated, context)), context);
    const isEmpty = Buffer.isBuffer(reply.body) && !reply.body.includes('<');
    if (isEmpty) throw new Refusal('NOT_FOUND', 'No feature matching the requested id found');
    return reply;
  },
};
