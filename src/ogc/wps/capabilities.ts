import type { Operation, SingleRequestPlan } from '../model.js';
import { steps, listOffered } from './describe-process.js';
import { wpsAction, wpsPath, wpsVersion } from './model.js';

export const getCapabilities: Operation<SingleRequestPlan> = {
  action: wpsAction('GetCapabilities'),

  async plan() {
    const params = { service: 'WPS', version: wpsVersion, request: 'GetCapabilities' };
    return { requests: [{ path: wpsPath, params }], steps };
  },

  respond: listOffered,
};
