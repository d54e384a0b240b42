import { Readable } from 'node:stream';
import { limits } from '../../../limits.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { readAll } from '../../../util/read-all.js';
import { xmlDocument } from '../../../xml/write.js';
import type { OgcContext, Operation, Plan, Step } from '../../model.js';
import { missingParameter, Refusal } from '../../refusal.js';
import { fetchGeoTiff } from '../../wcs/get-coverage/respond.js';
import type { FeaturePlan } from '../../wfs/get-feature/plan.js';
import { collectionRewriter, streamFeatures } from '../../wfs/get-feature/respond.js';
import { executeElement, type Fetched } from './encode.js';
import { type Execute, type InputData, type Source, wpsAction, wpsPath } from '../model.js';
import { ExecutePlanner } from './plan.js';
import { relayResult } from './respond.js';
import { rowsAsInput } from './rows.js';

interface ExecutePlan extends Plan {
  readonly execute: Execute<Source>;
}

type ReadByProxy = Extract<Source, { kind: 'features' | 'coverage' }>;

export const execute: Operation<ExecutePlan> = {
  action: wpsAction('Execute'),

  async plan(request, context) {
    const planned = await new ExecutePlanner(context).plan(request);
    const reads = readsOf(planned).map(({ plan }) => plan);
    const inline: Step = { kind: 'inline', summary: 'send the limited data along as an input' };
    return {
      execute: planned,
      requests: [...reads.flatMap(({ requests }) => requests), requestOf(planned, new Map())],
      steps: reads.flatMap(({ steps }) => [...steps, inline]),
    };
  },

  async respond(plan, context) {
    const fetched = new Map<Source, InputData>();
    let room: number = limits.bufferedBytes;
    for (const source of readsOf(plan.execute)) {
      const text =
        source.kind === 'features'
          ? await fetchGeoJson(source.plan, room, context)
          : (await fetchGeoTiff(source.plan, context)).toString('base64');
      if ((room -= text.length) < 0) throw tooLarge();
      fetched.set(source, inputOf(source, text));
    }
    return relayResult(requestOf(plan.execute, fetched), context);
  },
};

/** A process may have effects, so it is never sent twice. */
function requestOf(planned: Execute<Source>, fetched: Fetched): UpstreamRequest {
  return { path: wpsPath, xml: xmlDocument(executeElement(planned, fetched)), write: true };
}

function readsOf({ inputs }: Execute<Source>): ReadByProxy[] {
  return inputs.flatMap(({ value }) => {
    if (value.kind === 'process') return readsOf(value.execute);
    return value.kind === 'features' || value.kind === 'coverage' ? [value] : [];
  });
}

function inputOf(source: ReadByProxy, text: string): InputData {
  if (source.kind === 'coverage') {
    return {
      traits: { mimeType: 'image/tiff', encoding: 'base64' },
      value: { kind: 'complex', content: [text] },
    };
  }
  const [query] = source.plan.queries;
  if (!query) throw missingParameter('typeNames');
  const { limited, asked } = query;
  return { traits: {}, value: rowsAsInput(text, { ...limited, propertyNames: asked.propertyNames }) };
}

async function fetchGeoJson(plan: FeaturePlan, maxBytes: number, context: OgcContext): Promise<string> {
  const { body } = await streamFeatures(plan, collectionRewriter(plan, {}, context), context);
  if (typeof body === 'string' || Buffer.isBuffer(body)) return body.toString();
  const bytes = await readAll(body instanceof Readable ? body : body.stream(), maxBytes, tooLarge);
  return bytes.toString();
}

function tooLarge(): Refusal {
  return new Refusal(
    'TOO_LARGE',
    'The inputs are too large to be limited for a process: ask for less of them',
  );
}
