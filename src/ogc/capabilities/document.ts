import { mediaTypeOf } from '../../text/decode.js';
import { UpstreamError, type Send, type UpstreamRequest } from '../../upstream/model.js';
import type { Links } from '../links.js';
import type { OgcContext, Reply } from '../model.js';
import { expectSuccess } from '../upstream-answer.js';

/** An XML document of the upstream, as text. */
export interface UpstreamDocument {
  readonly xml: string;
  readonly contentType: string;
}

/**
 * Fetches a document whole. GeoServer appends an exception to a document that fails halfway, so one
 * that does not end with the end tag of its root is an error.
 */
export async function fetchDocument(request: UpstreamRequest, send: Send): Promise<UpstreamDocument> {
  const response = await expectSuccess(await send(request));
  const xml = await response.text();
  const root = /<([\w.:-]+)/.exec(xml)?.[1];
  const end = xml.slice(-200).trimEnd();
  if (!response.contentType.includes('xml') || !(end.endsWith(`</${root}>`) || end.endsWith('/>'))) {
    throw new UpstreamError('BAD_ANSWER', `GeoServer sent no whole XML document; it ends with: ${end}`);
  }
  return { xml, contentType: response.contentType };
}

/** Points every link of the upstream at the proxy: in attributes, in text and in the DOCTYPE. */
export function relinkDocument(xml: string, links: Links): string {
  const base = links.base.replace(/[&"'<>]/g, escapeInLink);
  return xml.replace(/https?:\/\/[^\s"'<>]+/g, (escaped) => {
    const below = links.belowUpstream(escaped);
    if (below === undefined) return escaped;
    if (links.authkey === undefined) return base + below;
    return links.relink(escaped.replaceAll('&amp;', '&')).replace(/[&"'<>]/g, escapeInLink);
  });
}

function escapeInLink(character: string): string {
  return character === '&' ? '&amp;' : `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}

/** The answer for a filtered document: relinked, and in UTF-8 whatever the upstream used. */
export function documentReply({ xml, contentType }: UpstreamDocument, links: Links): Reply {
  const body = relinkDocument(xml, links).replace(/^(<\?xml[^>]*encoding=["'])[^"']*/, '$1UTF-8');
  const type = /charset/i.test(contentType) ? `${mediaTypeOf(contentType)};charset=UTF-8` : contentType;
  return { status: 200, contentType: type, body };
}

/** Fetches a document, and answers with what `filter` leaves of it. */
export async function filteredDocument(
  request: UpstreamRequest,
  { send, links }: Pick<OgcContext, 'send' | 'links'>,
  filter: (xml: string) => string | Promise<string>,
): Promise<Reply> {
  const document = await fetchDocument(request, send);
  return documentReply({ ...document, xml: await filter(document.xml) }, links);
}
