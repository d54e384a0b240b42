import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { callerOf, callerQuery } from '../../diagnosis/caller.js';
import { explainQuery } from '../../diagnosis/explanation.js';
import type { Reply } from '../../ogc/model.js';
import { Viewing, type ViewingParts } from '../console/viewing.js';
import { apiRoute } from './route.js';

/** What a browser can only ever show as pixels. */
const harmlessType = /^image\/(png|jpeg|gif|webp)\b/;

export function viewAsRoutes(app: FastifyInstance, parts: ViewingParts): void {
  apiRoute(app, {
    method: 'POST',
    path: '/view-as',
    summary: 'Get the very answer that a caller gets to an OGC request that reads',
    description:
      "The body is the caller's answer, whose status and type are in the headers `x-viewed-status` and " +
      '`x-viewed-type`. The audit log names both the caller and the administrator.',
    body: callerQuery.extend({ url: explainQuery.shape.url.describe('From the path on, such as /wms?…') }),
    async handle({ body: { url, ...who }, actor, request, reply }) {
      const caller = callerOf(who, parts.store.snapshot, parts.config.instance);
      const viewing = new Viewing(parts, { url, caller, administrator: actor, request: request.raw });
      reply.raw.once('close', () => viewing.finish());
      return defused(await viewing.answer(), reply);
    },
  });
}

/** Nothing of GeoServer's may run as a page of the admin origin, nor a refusal pass for the administrator's own. */
function defused(
  { status, contentType, headers, body }: Reply,
  reply: FastifyReply,
): string | Buffer | Readable {
  reply.type(harmlessType.exec(contentType)?.[0] ?? 'application/octet-stream').headers({
    'content-disposition': 'attachment',
    'content-security-policy': "default-src 'none'; sandbox",
    'x-viewed-status': status,
    'x-viewed-type': contentType,
  });
  if (headers?.['content-encoding']) reply.header('content-encoding', headers['content-encoding']);
  if (typeof body === 'string' || Buffer.isBuffer(body) || body instanceof Readable) return body;
  return body.stream();
}
