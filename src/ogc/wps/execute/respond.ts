import { Readable } from 'node:stream';
import { limits } from '../../../limits.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { readAll } from '../../../util/read-all.js';
import { xmlns } from '../../../xml/namespaces.js';
import { documentReply } from '../../capabilities/document.js';
import { replaceSections } from '../../capabilities/sections.js';
import type { OgcContext, Reply } from '../../model.js';
import { opaqueCopy, rejectException } from '../../output/opaque.js';
import { rewriteBody } from '../../output/stream.js';
import { missingParameter, Refusal } from '../../refusal.js';
import { expectSuccess, passedHeaders } from '../../upstream-answer.js';
import { fetchGeoTiff } from '../../wcs/get-coverage/respond.js';
import type { FeaturePlan } from '../../wfs/get-feature/plan.js';
import { collectionRewriter, streamFeatures } from '../../wfs/get-feature/respond.js';
import type { InputData, Source } from '../model.js';
import { type ExecutePlan, type ReadByProxy, requestOf, readsOf } from './plan.js';
import { rowsAsInput } from './rows.js';

const failure =
  `<ows:Exception xmlns:ows="${xmlns.ows11}" exceptionCode="NoApplicableCode">` +
  '<ows:ExceptionText>The process failed</ows:ExceptionText></ows:Exception>';

/**
 * Passes on a result or a status. The text of a failure may quote a rule's filter, so it is replaced. A process
 * that fails while its result is being written has the failure appended to it, which stops the answer.
 */
export async function relayResult(request: UpstreamRequest, { send, links }: OgcContext): Promise<Reply> {
  const response = await expectSuccess(await send(request));
  const { contentType } = response;
  const headers = passedHeaders(response);
  if (!/[/+](xml|gml|wfs-collection)/.test(contentType)) {
    return { status: 200, contentType, headers, body: await rewriteBody(response.stream(), opaqueCopy) };
  }
  const text = await response.text();
  rejectException(replaceSections(text, 'ProcessFailed', () => ''));
  const xml = replaceSections(text, 'ProcessFailed', (status) =>
    replaceSections(status, 'Exception', () => failure),
  );
  return { ...documentReply({ xml, contentType }, links), headers };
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

export async function respondWithResult(plan: ExecutePlan, context: OgcContext): Promise<Reply> {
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
}
