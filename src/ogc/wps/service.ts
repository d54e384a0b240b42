import type { UpstreamRequest } from '../../upstream/model.js';
import { owsExceptionReport, type ReportFormat } from '../exceptions.js';
import type { OgcService, Operation, Plan } from '../model.js';
import { invalidParameter, missingParameter, Refusal } from '../refusal.js';
import { describeProcess, getCapabilities } from './describe.js';
import { execute } from './execute.js';
import { wpsAction, wpsPath, wpsVersion } from './model.js';
import { relayResult } from './respond.js';

const report: ReportFormat = {
  version: '1.1.0',
  contentType: 'application/xml',
  namespace: 'http://www.opengis.net/ows/1.1',
  schema: 'ows/1.1.0/owsAll.xsd',
};

/** Follows up a stored execution. Its random id, which only its caller was told, is the permission. */
function followUp(name: string): Operation<Plan & { readonly requests: readonly [UpstreamRequest] }> {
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

const served: readonly Operation[] = [
  getCapabilities,
  describeProcess,
  execute,
  ...['GetExecutionStatus', 'GetExecutionResult', 'Dismiss'].map(followUp),
];
const operations = new Map(served.map((operation) => [operation.action.request.toUpperCase(), operation]));

export const wpsService: OgcService = {
  operation({ operation: name }) {
    if (!name) throw missingParameter('request');
    const operation = operations.get(name.toUpperCase());
    if (operation) return operation;
    throw new Refusal('OPERATION_UNSUPPORTED', `No such operation WPS ${name}`, { locator: name });
  },
  exception: (refusal, _request, links) => owsExceptionReport(refusal, report, links),
};
