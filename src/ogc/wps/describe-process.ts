import { limits } from '../../limits.js';
import type { UpstreamRequest } from '../../upstream/model.js';
import { childrenOf, textOf } from '../../xml/tree.js';
import { fetchDocument, filteredDocument } from '../capabilities/document.js';
import { firstText, replaceSections, rewriteSections } from '../capabilities/sections.js';
import type { OgcContext, Operation, Reply, SingleRequestPlan } from '../model.js';
import { missingParameter, Refusal } from '../refusal.js';
import { processName } from './execute/parse.js';
import { wpsAction, wpsPath, wpsVersion } from './model.js';
import { isOffered, noSuchProcess } from './processes.js';

export const steps = [{ kind: 'filter', summary: 'list only the processes that the caller may run' }];

export const describeProcess: Operation<SingleRequestPlan> = {
  action: wpsAction('DescribeProcess'),

  async plan({ xml, params }, context) {
    const written = xml
      ? childrenOf(xml, 'Identifier').map(textOf)
      : (params.get('IDENTIFIER')?.split(',') ?? []);
    if (written.length === 0) throw missingParameter('identifier');
    if (written.length > limits.layers) {
      throw new Refusal('TOO_LARGE', `The request names more processes than the limit of ${limits.layers}`);
    }
    const names = written.map((name) => processName(name.trim()));
    for (const [at, name] of names.entries()) {
      if (name.toUpperCase() === 'ALL' || (await isOffered(name, context))) continue;
      // The first that is missing gets the blame, whether it is absent or forbidden.
      if (at > 0) await descriptionOf(names.slice(0, at), context);
      throw noSuchProcess(name);
    }
    return { requests: [describeRequest(names)], steps };
  },

  respond: (plan, context) => listOffered(plan, context).catch(blameAbsent),
};

/** @throws Refusal for a process that GeoServer does not have, the same as for a forbidden one. */
export async function descriptionOf(processes: readonly string[], { send }: OgcContext): Promise<string> {
  return (await fetchDocument(describeRequest(processes), send).catch(blameAbsent)).xml;
}

function blameAbsent(error: unknown): never {
  const absent = error instanceof Refusal && /No such process: ([^\s<]+)/.exec(String(error.cause))?.[1];
  throw absent ? noSuchProcess(absent) : error;
}

function describeRequest(processes: readonly string[]): UpstreamRequest {
  const params = {
    service: 'WPS',
    version: wpsVersion,
    request: 'DescribeProcess',
    identifier: processes.join(),
  };
  return { path: wpsPath, params };
}

export async function listOffered(
  { requests: [request] }: SingleRequestPlan,
  context: OgcContext,
): Promise<Reply> {
  return filteredDocument(request, context, (xml) => {
    const served = replaceSections(xml, 'Operation', (entry) =>
      entry.includes('"GetExecutions"') ? '' : entry,
    );
    return rewriteSections(served, 'Process|ProcessDescription', async (entry) =>
      (await isOffered(firstText(entry, 'Identifier') ?? '', context)) ? entry : '',
    );
  });
}
