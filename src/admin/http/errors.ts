import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LoginError } from '../../identity/model.js';
import { StoreError } from '../../store/errors.js';
import { InputError, messageOf } from '../../text/input-error.js';
import { isUnder, prefixes } from '../paths.js';

/** A refusal whose message the client may read. */
export class HttpError extends Error {
  override readonly name = 'HttpError';

  constructor(
    readonly status: number,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The status of an error that is meant for the client; nothing for a fault of our own. */
export function statusOf(error: unknown): number | undefined {
  if (error instanceof HttpError || error instanceof StoreError || error instanceof LoginError) {
    return error.status;
  }
  if (error instanceof InputError) return 400;
  const byFastify = error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
  return byFastify < 500 ? byFastify : undefined;
}

/** GeoFence and GeoServer answer errors in plain text; our own API does in JSON. */
export function sendError(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const known = statusOf(error);
  const status = known ?? 500;
  if (known === undefined || status > 500) request.log.error({ err: error }, 'An admin request failed');
  let message = known ? messageOf(error) : 'Internal error: the log has the cause';
  if (status === 413) {
    message = `The body is larger than the limit of ${request.routeOptions.bodyLimit} bytes`;
  }

  // A browser would cover the console's own login form with its dialog.
  const fromScript = request.headers['x-requested-with'] === 'fenceline';
  if (status === 401 && !fromScript) {
    reply.header('www-authenticate', 'Basic realm="Fenceline", charset="UTF-8"');
  }
  reply.code(status).header('x-content-type-options', 'nosniff');
  if (isUnder(request.url, prefixes.api)) {
    reply.type('application/json').send({ error: STATUS_CODES[status], message });
  } else reply.type('text/plain; charset=utf-8').send(message);
}

export function refuseUnknownRoute(request: FastifyRequest, reply: FastifyReply): never {
  const methods = ['GET', 'POST', 'PUT', 'DELETE'] as const;
  const allowed = methods.filter((method) => request.server.findRoute({ method, url: request.url }));
  const [path] = request.originalUrl.split('?', 1);
  if (allowed.length === 0) throw new HttpError(404, `There is no route ${path}`);
  reply.header('allow', allowed.join(', '));
  throw new HttpError(405, `${path} takes ${allowed.join(', ')}, not ${request.method}`);
}
