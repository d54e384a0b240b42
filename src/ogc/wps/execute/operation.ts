import type { Operation } from '../../model.js';
import { wpsAction } from '../model.js';
import { type ExecutePlan, planExecute } from './plan.js';
import { respondWithResult } from './respond.js';

export const execute: Operation<ExecutePlan> = {
  action: wpsAction('Execute'),

  plan: planExecute,

  respond: respondWithResult,
};
