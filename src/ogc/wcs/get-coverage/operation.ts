import type { Operation } from '../../model.js';
import { wcsAction } from '../names.js';
import { type CoveragePlan, planCoverage } from './plan.js';
import { respondWithCoverage } from './respond.js';

const action = wcsAction('GetCoverage');

export const getCoverage: Operation<CoveragePlan> = {
  action,

  plan: (request, context) => planCoverage(request, action, context),

  respond: respondWithCoverage,
};
