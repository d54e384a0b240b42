import type { UpstreamRequest } from '../../upstream/model.js';
import { xmlns } from '../../xml/namespaces.js';
import { documentReply } from '../capabilities/document.js';
import { replaceSections } from '../capabilities/sections.js';
import type { OgcContext, Reply } from '../model.js';
import { expectSuccess, passedHeaders, relay } from '../upstream-answer.js';

const failure =
  `<ows:Exception xmlns:ows="${xmlns.ows11}" exceptionCode="NoApplicableCode">` +
  '<ows:ExceptionText>The process failed</ows:ExceptionText></ows:Exception>';

/** Passes on a result or a status. The text of a failure is replaced, as it may quote a rule's filter. */
export async function relayResult(request: UpstreamRequest, { send, links }: OgcContext): Promise<Reply> {
  const response = await expectSuccess(await send(request));
  const { contentType } = response;
  if (!/[/+](xml|gml|wfs-collection)/.test(contentType)) return relay(response);
  const xml = replaceSections(await response.text(), 'ProcessFailed', (status) =>
    replaceSections(status, 'Exception', () => failure),
  );
  return { ...documentReply({ xml, contentType }, links), headers: passedHeaders(response) };
}
