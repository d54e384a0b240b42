import type { Operation } from '../../model.js';
import { legendAction, planLegend, type LegendPlan } from './plan.js';
import { respondWithLegend } from './respond.js';

export const getLegendGraphic: Operation<LegendPlan> = {
  action: legendAction,
  plan: planLegend,
  respond: respondWithLegend,
};
