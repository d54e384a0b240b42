import type { Reply } from '../ogc/model.js';
import { HttpRefusal } from '../ogc/refusal.js';
import { UpstreamError, type Send } from '../upstream/model.js';
import { notFound, type PassRoute } from './route.js';

/** What picks and tints the symbols of a KML icon. A `url` property would make GeoServer fetch it. */
const iconKey = /^(npg|\d+\.\d+\.\d+(\.(?!.*url)[\w.-]+)?)$/i;

/** Schemas, the preview's scripts and style icons. The query is dropped, so that none can become an OGC request. */
export async function staticFile(
  method: string,
  route: PassRoute,
  query: string,
  send: Send,
): Promise<Reply> {
  if (method !== 'GET' && method !== 'HEAD') {
    throw new HttpRefusal(405, 'Static files take GET and HEAD only');
  }
  const { path, segments } = route;
  const response = await send({ path, params: segments[0] === 'kml' ? iconParams(query) : undefined });
  if (response.status !== 200) {
    response.discard();
    throw response.status < 500
      ? notFound()
      : new UpstreamError('BAD_ANSWER', `${path} gave ${response.status}`);
  }
  const headers = {
    'cache-control': 'private, max-age=3600',
    // An SVG icon could hold a script, which must not run with the proxy's origin.
    'content-security-policy': segments[0] === 'styles' ? 'sandbox' : undefined,
  };
  return { status: 200, contentType: response.contentType, headers, body: response };
}

function iconParams(query: string): Record<string, string> {
  // A mark's name can be a URL or a file too, so values are held to plain words, numbers and colours.
  const kept = [...new URLSearchParams(query)].filter(
    ([key, value]) => iconKey.test(key) && /^[\w#. -]{0,60}$/.test(value),
  );
  return Object.fromEntries(kept);
}
