import type { Reply } from '../ogc/model.js';
import { HttpRefusal } from '../ogc/refusal.js';
import { UpstreamError, type Send } from '../upstream/model.js';
import { notFound, type PassRoute } from './route.js';

/** Schemas, the preview's scripts and style icons. The query is dropped, so that none can become an OGC request. */
export async function staticFile(method: string, { path, segments }: PassRoute, send: Send): Promise<Reply> {
  if (method !== 'GET' && method !== 'HEAD')
    throw new HttpRefusal(405, 'Static files take GET and HEAD only');
  const response = await send({ path });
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
