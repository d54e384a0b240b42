import { mediaTypeOf } from '../text/decode.js';
import { UpstreamError, type UpstreamResponse } from '../upstream/model.js';
import type { Reply } from './model.js';
import { Refusal } from './refusal.js';

const exceptionRoot =
  /^\s*(?:<\?xml[^>]*>\s*)?(?:<!DOCTYPE[^>]*>\s*)?<(?:[\w.-]+:)?(?:Service)?ExceptionReport[\s>]/;
const sniffedBytes = 1024;
const loggedBytes = 4096;

/**
 * Returns the upstream's answer if it is one, and throws if it is an error. GeoServer's errors quote
 * filters, attribute lists and whole rows, so only their code and locator reach the client.
 * Requests must not ask the upstream for errors as JSON or as images, which cannot be told from data.
 */
export async function expectSuccess(response: UpstreamResponse): Promise<UpstreamResponse> {
  const mayBeReport = response.status !== 200 || response.contentType.includes('xml');
  if (!mayBeReport) return response;
  const isReport = exceptionRoot.test((await response.peek(sniffedBytes)).toString('utf8', 0, sniffedBytes));
  if (!isReport && response.status === 200) return response;

  const text = (await response.peek(loggedBytes)).toString('utf8', 0, loggedBytes);
  response.discard();
  if (!isReport) {
    const type = mediaTypeOf(response.contentType);
    throw new UpstreamError(
      'BAD_ANSWER',
      `GeoServer answered ${response.status} (${type}): ${text.slice(0, 500)}`,
    );
  }
  const ogcCode = /\s(?:exceptionCode|code)="([A-Za-z]{1,40})"/.exec(text)?.[1];
  const locator = /\slocator="(\w{1,40})"/.exec(text)?.[1];
  const known = locator !== undefined && standardLocators.test(locator) ? locator : undefined;
  throw new Refusal(
    'UPSTREAM_REFUSED',
    `The map server could not process the request${known ? `: check ${known}` : ''}`,
    {
      ogcCode,
      locator: known,
      status: response.status >= 400 ? response.status : undefined,
      cause: text,
    },
  );
}

// Any other locator may be the name of an attribute.
const standardLocators =
  /^(bbox|crs|srs|srsName|format|outputFormat|info_format|width|height|time|elevation|styles?|x|y|i|j|count|startIndex|subset|size|scale\w*|rangeSubset|interpolation|version|lockId|expiry)$/i;

/** Passes a checked answer on unchanged. */
export function relay(response: UpstreamResponse): Reply {
  return { status: 200, contentType: response.contentType, headers: passedHeaders(response), body: response };
}

/** The upstream's headers that are safe to repeat on a rewritten answer. */
export function passedHeaders({ headers }: UpstreamResponse): Record<string, string | undefined> {
  const disposition = headers['content-disposition'];
  return { 'content-disposition': typeof disposition === 'string' ? disposition : undefined };
}
