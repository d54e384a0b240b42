import { searchOf, send, type Query } from './client.js';
import type { Who } from './types.js';

/** GeoServer or the proxy told the viewed caller no. */
export class Refused extends Error {
  override readonly name = 'Refused';
}

export function ogcUrl(service: string, request: string, params: Query = {}): string {
  return `/${service.toLowerCase()}?${searchOf({ service, request, ...params }).toString()}`;
}

/** The answer that a caller gets, if its type is the expected one. */
export async function viewAs(
  who: Who,
  url: string,
  expected: RegExp,
  signal?: AbortSignal,
): Promise<Response> {
  const response = await send('POST', 'view-as', { body: { ...who, url }, signal });
  const status = response.headers.get('x-viewed-status');
  if (status === '200' && expected.test(response.headers.get('x-viewed-type') ?? '')) return response;
  if (status === '401') throw new Refused('Is asked to log in (401)');
  if (status === '403') throw new Refused('Is told that access is denied (403)');
  throw new Refused(exceptionIn(parseXml(await response.text())) ?? `Gets an error with status ${status}`);
}

/** The document is inert: nothing in it runs or loads. */
export function parseXml(text: string): Document {
  // A browser's own report of bad XML is styled inline, which the page's policy forbids.
  return new DOMParser().parseFromString(
    text.trimStart().startsWith('<?xml') ? text.trimStart() : '<none/>',
    'text/xml',
  );
}

export function exceptionIn(xml: Document): string | undefined {
  return xml.querySelector('ServiceException, ExceptionText')?.textContent?.trim();
}
