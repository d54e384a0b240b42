import type { OgcService, Operation, SingleRequestPlan } from '../model.js';
import { Operations } from '../operations.js';
import { invalidParameter } from '../refusal.js';
import { getCapabilities } from './capabilities.js';
import { describeProcess } from './describe-process.js';
import { wpsException } from './exception.js';
import { execute } from './execute/operation.js';
import { relayResult } from './execute/respond.js';
import { wpsAction, wpsPath, wpsVersion } from './model.js';

/** Follows up a stored execution. Its random id, which only its caller was told, is the permission. */
function followUp(name: string): Operation<SingleRequestPlan> {
  return {
    action: wpsAction(name),

    async plan({ params }) {
      const executionId = params.require('EXECUTIONID');
      if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(executionId)) {
        throw invalidParameter('executionId', 'expected the id that Execute returned');
      }
      const outputId = params.get('OUTPUTID');
      if (outputId !== undefined && !/^[\w-]+(\.[\w-]+)*$/.test(outputId)) {
        throw invalidParameter('outputId', 'expected the name of an output');
      }
      const asked = { request: name, executionId, outputId, mimetype: params.get('MIMETYPE') };
      return {
        requests: [{ path: wpsPath, params: { service: 'WPS', version: wpsVersion, ...asked } }],
        steps: [],
      };
    },

    respond: ({ requests: [request] }, context) => relayResult(request, context),
  };
}

const operations = new Operations('WPS', [
  getCapabilities,
  describeProcess,
  execute,
  ...['GetExecutionStatus', 'GetExecutionResult', 'Dismiss'].map(followUp),
]);

export const wpsService: OgcService = {
  operation: (request) => operations.require(request),
  exception: wpsException,
};
