import { Readable } from 'node:stream';
import { mediaTypeOf } from '../../text/decode.js';
import { UpstreamError, type Send, type UpstreamRequest } from '../../upstream/model.js';
import type { Links } from '../links.js';
import type { OgcContext, Reply } from '../model.js';
import { expectSuccess } from '../upstream-answer.js';

/** A longer one goes out piece by piece, which spares two copies of it. */
const longDocument = 1024 * 1024;
const pieceLength = 100_000;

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
  const pieces = relinkedPieces(xml, links);
  const body = xml.length > longDocument ? Readable.from(pieces) : [...pieces].join('');
  const type = /charset/i.test(contentType) ? `${mediaTypeOf(contentType)};charset=UTF-8` : contentType;
  return { status: 200, contentType: type, body };
}

/** Cut before a `<`, which no link holds. */
function* relinkedPieces(xml: string, links: Links): Generator<string> {
  for (let start = 0; start < xml.length;) {
    const next = xml.indexOf('<', start + pieceLength);
    const end = next === -1 ? xml.length : next;
    const piece = relinkDocument(xml.slice(start, end), links);
    yield start === 0 ? piece.replace(/^(<\?xml[^>]*encoding=["'])[^"']*/, '$1UTF-8') : piece;
    start = end;
  }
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
