import type { UpstreamRequest } from '../../../upstream/model.js';
import { xmlDocument } from '../../../xml/write.js';
import type { OgcContext, OgcRequest, Plan, Step } from '../../model.js';
import { type Execute, type Source, wpsPath } from '../model.js';
import { executeElement, type Fetched } from './encode.js';
import { ExecutePlanner } from './inputs.js';

export interface ExecutePlan extends Plan {
  readonly execute: Execute<Source>;
}

export type ReadByProxy = Extract<Source, { kind: 'features' | 'coverage' }>;

/** A process may have effects, so it is never sent twice. */
export function requestOf(planned: Execute<Source>, fetched: Fetched): UpstreamRequest {
  return { path: wpsPath, xml: xmlDocument(executeElement(planned, fetched)), write: true };
}

export function readsOf({ inputs }: Execute<Source>): ReadByProxy[] {
  return inputs.flatMap(({ value }) => {
    if (value.kind === 'process') return readsOf(value.execute);
    return value.kind === 'features' || value.kind === 'coverage' ? [value] : [];
  });
}

export async function planExecute(request: OgcRequest, context: OgcContext): Promise<ExecutePlan> {
  const planned = await new ExecutePlanner(context).plan(request);
  const reads = readsOf(planned).map(({ plan }) => plan);
  const inline: Step = { kind: 'inline', summary: 'send the limited data along as an input' };
  return {
    execute: planned,
    requests: [...reads.flatMap(({ requests }) => requests), requestOf(planned, new Map())],
    steps: reads.flatMap(({ steps }) => [...steps, inline]),
  };
}
