import type { UpstreamRequest } from '../../../upstream/model.js';
import { xmlns } from '../../../xml/namespaces.js';
import { documentReply } from '../../capabilities/document.js';
import { replaceSections } from '../../capabilities/sections.js';
import type { OgcContext, Reply } from '../../model.js';
import { opaqueCopy, rejectException } from '../../output/opaque.js';
import { rewriteBody } from '../../output/stream.js';
import { expectSuccess, passedHeaders } from '../../upstream-answer.js';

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
