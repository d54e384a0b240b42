import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import type { Config } from '../config/settings.js';
import type { Reply } from '../ogc/model.js';

export type ReplyConfig = Pick<Config, 'compress' | 'imageMaxAge'>;

export interface Destination {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly requestId: string;
}

const compressibleType = /^text\/|json|xml|gml|javascript/;
const smallestCompressed = 2048;
const spellings = new Map(
  [
    'Cache-Control',
    'Content-Disposition',
    'Content-Encoding',
    'Content-Length',
    'Content-Type',
    'ETag',
    'Expires',
    'Last-Modified',
    'Location',
    'WWW-Authenticate',
  ].map((name) => [name.toLowerCase(), name]),
);

/** Sends a reply. If its stream fails midway the socket is cut, so that the part cannot pass for the whole. */
export function writeReply(
  config: ReplyConfig,
  reply: Reply,
  destination: Destination,
): void | Promise<void> {
  const { request, response, requestId } = destination;
  const headers: OutgoingHttpHeaders = {
    'cache-control': cacheControl(config, reply),
    vary: 'Authorization, Origin, Accept-Encoding',
    'x-content-type-options': 'nosniff',
    'x-request-id': requestId,
  };
  if (reply.contentType) headers['content-type'] = reply.contentType;
  for (const name in reply.headers) {
    const value = reply.headers[name];
    if (value !== undefined) headers[name] = value;
  }

  const body = bodyOf(reply);
  const isWhole = !(body instanceof Readable);
  const gzip =
    config.compress && (!isWhole || body.length >= smallestCompressed) && wantsGzip(request, reply);
  if (gzip) headers['content-encoding'] = 'gzip';
  else if (isWhole) headers['content-length'] = Buffer.byteLength(body);

  if (request.method === 'HEAD') {
    if (!isWhole) body.destroy();
    return void response.writeHead(reply.status, capitalized(headers)).end();
  }
  if (isWhole && !gzip) return void response.writeHead(reply.status, capitalized(headers)).end(body);
  return stream(isWhole ? Readable.from([body]) : body, reply.status, headers, response);
}

async function stream(
  body: Readable,
  status: number,
  headers: OutgoingHttpHeaders,
  response: ServerResponse,
): Promise<void> {
  // Until the first chunk is ready, a failure can still become a proper exception.
  const chunks = body[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer | string>;
  const first = await chunks.next();
  async function* all(): AsyncGenerator<Buffer | string> {
    try {
      if (!first.done) yield first.value;
      yield* chunks;
    } finally {
      body.destroy();
    }
  }
  response.writeHead(status, capitalized(headers));
  if (!headers['content-encoding']) return pipeline(all, response);
  return pipeline(all, createGzip({ level: constants.Z_BEST_SPEED, chunkSize: 64 * 1024 }), response);
}

/** HTTP ignores the case of names, but QGIS finds no feature info in an answer without a `Content-Type`. */
function capitalized(headers: OutgoingHttpHeaders): OutgoingHttpHeaders {
  const spelled: OutgoingHttpHeaders = {};
  for (const name in headers) spelled[spellings.get(name) ?? name] = headers[name];
  return spelled;
}

function bodyOf({ body }: Reply): string | Buffer | Readable {
  if (typeof body === 'string' || Buffer.isBuffer(body) || body instanceof Readable) return body;
  return body.arrived() ?? body.stream();
}

function cacheControl({ imageMaxAge }: ReplyConfig, { status, contentType }: Reply): string {
  const keeps = imageMaxAge > 0 && status === 200 && contentType.startsWith('image/');
  return keeps ? `private, max-age=${Math.ceil(imageMaxAge / 1000)}` : 'private';
}

function wantsGzip({ headers }: IncomingMessage, { contentType }: Reply): boolean {
  return (
    compressibleType.test(contentType) &&
    /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(headers['accept-encoding'] ?? '')
  );
}
