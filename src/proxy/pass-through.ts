import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { pipeline, type Readable } from 'node:stream';
import replyFrom from '@fastify/reply-from';
import fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
import type { Links } from '../ogc/links.js';
import { replaceStream } from '../text/replace-stream.js';
import { UpstreamError } from '../upstream/model.js';
import type { NodeOptions } from '../upstream/node.js';
import type { PassRoute } from './route.js';

/** A request that has been admitted, and where it goes. */
export interface Passage {
  readonly route: PassRoute;
  readonly query: string;
  readonly upstreamUrl: string;
  readonly links: Links;
  readonly requestId: string;
  /** Runs after a successful write, before the client hears of it. Must not reject. */
  readonly afterWrite: () => Promise<unknown>;
}

export interface PassThrough {
  /** Rejects with an `UpstreamError`, having sent nothing, if the upstream gives no answer. */
  forward(request: IncomingMessage, response: ServerResponse, passage: Passage): Promise<void>;
  close(): Promise<void>;
}

interface Pending extends Passage {
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

const commonHeaders = [
  'accept',
  'accept-language',
  'content-type',
  'content-length',
  'content-encoding',
  'user-agent',
];
const requestHeaders = {
  rest: new RegExp(`^(${commonHeaders.join('|')}|authorization|slug|if-modified-since)$`),
  web: new RegExp(`^(${commonHeaders.join('|')}|cookie|origin|referer|x-requested-with|wicket-.*)$`),
};
const droppedResponseHeaders =
  /^(server|expires|cache-control|connection|keep-alive|transfer-encoding|access-control-.*)$/;
/** Stored files come back byte for byte. */
const storedFile = /^\/rest\/resource\/|\.(sld|ftl)$/;

/** GeoServer's REST API and web interface, through @fastify/reply-from. */
export async function createPassThrough({ timeout, ca }: NodeOptions): Promise<PassThrough> {
  const pending = new WeakMap<IncomingMessage, Pending>();
  const app = fastify();
  await app.register(replyFrom, {
    undici: { headersTimeout: timeout, bodyTimeout: timeout, connect: { ca, rejectUnauthorized: true } },
    retryMethods: [],
    destroyAgent: true,
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, body, done) => done(null, body));
  app.all('/', (request, reply) => {
    const passage = pending.get(request.raw);
    return passage ? relay(request, reply, passage) : reply.callNotFound();
  });
  await app.ready();

  return {
    forward: (request, response, passage) =>
      new Promise((resolve, reject) => {
        pending.set(request, { ...passage, resolve, reject });
        // The path was checked and rebuilt already; Fastify has no need to read the client's spelling.
        request.url = '/';
        app.routing(request, response);
      }),
    close: () => app.close(),
  };
}

function relay(request: FastifyRequest, reply: FastifyReply, passage: Pending): FastifyReply {
  const { route, query, upstreamUrl } = passage;
  return reply.from(upstreamUrl + route.path, {
    queryString: () => query,
    rewriteRequestHeaders: (_request, headers) => outgoingHeaders(headers, passage),
    rewriteHeaders: (headers) => incomingHeaders(headers, passage),
    onResponse: (_request, _reply, { statusCode, stream }: { statusCode: number; stream: Readable }) => {
      const wrote = route.kind === 'rest' && !/^(GET|HEAD)$/.test(request.method) && statusCode < 400;
      void (wrote ? passage.afterWrite() : Promise.resolve()).then(() => {
        reply.send(hasLinks(reply, route) ? relinked(stream, reply, passage) : stream);
        passage.resolve();
      });
    },
    onError: (_reply, { error }) => {
      reply.hijack();
      const code = /timeout/i.test(`${error.name} ${error.message}`) ? 'TIMEOUT' : 'UNREACHABLE';
      passage.reject(new UpstreamError(code, `${upstreamUrl}: ${error.message}`, { cause: error }));
    },
  });
}

function outgoingHeaders(
  headers: IncomingHttpHeaders,
  { route, links, upstreamUrl }: Passage,
): IncomingHttpHeaders {
  const allowed = route.kind === 'web' ? requestHeaders.web : requestHeaders.rest;
  const kept: IncomingHttpHeaders = Object.fromEntries(
    Object.entries(headers).filter(([name]) => allowed.test(name)),
  );
  // GeoServer's defence against cross-site writes compares these with its own address. Another site's stay as they are.
  if (kept.origin === new URL(links.base).origin) kept.origin = new URL(upstreamUrl).origin;
  if (kept.referer?.startsWith(`${links.base}/`)) {
    kept.referer = upstreamUrl + kept.referer.slice(links.base.length);
  }
  return kept;
}

function incomingHeaders(
  headers: IncomingHttpHeaders,
  { route, links, upstreamUrl, requestId }: Passage,
): IncomingHttpHeaders {
  const { 'set-cookie': cookies, location, ...others } = headers;
  const kept = Object.fromEntries(
    Object.entries(others).filter(([name]) => !droppedResponseHeaders.test(name)),
  );
  if (location) kept.location = links.relink(location);
  if (cookies && route.kind === 'web') {
    const path = `Path=${new URL(links.base).pathname}`;
    kept['set-cookie'] = [cookies]
      .flat()
      .map((cookie) => cookie.replace(`Path=${new URL(upstreamUrl).pathname}`, path));
  }
  return { ...kept, 'cache-control': 'private, no-cache', 'x-request-id': requestId };
}

function hasLinks(reply: FastifyReply, { path }: PassRoute): boolean {
  const type = String(reply.getHeader('content-type'));
  return /^(application|text)\/(json|xml|html|plain|atom\+xml)/.test(type) && !storedFile.test(path);
}

function relinked(body: Readable, reply: FastifyReply, { links }: Passage): Readable {
  const jsonEscaped = (url: string): string => url.replaceAll('/', '\\/');
  const replacements = links.upstreamBases.flatMap((base): [string, string][] => [
    [base, links.base],
    [jsonEscaped(base), jsonEscaped(links.base)],
  ]);
  reply.removeHeader('content-length');
  return pipeline(body, replaceStream(new Map(replacements)), () => undefined);
}
