import { STATUS_CODES } from 'node:http';
import { LoginError } from '../identity/model.js';
import { limits } from '../limits.js';
import { genericReport, owsExceptionReport } from '../ogc/exceptions.js';
import type { Links } from '../ogc/links.js';
import type { OgcRequest, Reply } from '../ogc/model.js';
import { Challenge, HttpRefusal, Refusal } from '../ogc/refusal.js';
import { services } from '../ogc/services.js';
import { UpstreamError } from '../upstream/model.js';
import { element } from '../xml/write.js';
import { UnreadableRequest } from './dispatch.js';

export interface Circumstances {
  readonly links: Links;
  readonly loggedIn: boolean;
  /** Absent if the failure came before the request was read. */
  readonly request?: OgcRequest;
}

const retryAfterSeconds = '2';

/** The one place that decides what a client may learn of a failure. */
export async function failureReply(
  error: unknown,
  { links, loggedIn, request }: Circumstances,
): Promise<Reply> {
  if (error instanceof Challenge) return errorPage(loggedIn ? 403 : 401);
  if (error instanceof LoginError) {
    return errorPage(error.status, error.status === 401 ? undefined : error.message);
  }
  if (error instanceof HttpRefusal) return errorPage(error.status, error.message);

  const refusal = refusalOf(error);
  const ogc = error instanceof UnreadableRequest ? error.partial : request;
  const reply = await exceptionReply(refusal, ogc, links);
  return {
    ...reply,
    headers: { ...reply.headers, ...headersFor(reply.status), 'cache-control': 'private, no-store' },
  };
}

export function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof UnreadableRequest) return error.refusal;
  if (!(error instanceof UpstreamError)) {
    return new Refusal('INTERNAL', 'The request could not be checked, so it was refused', { cause: error });
  }
  if (error.code === 'TIMEOUT') {
    return new Refusal('UPSTREAM_TIMEOUT', 'The map server did not answer in time');
  }
  if (error.code === 'BUSY') return new Refusal('UNAVAILABLE', 'The map server is busy; try again shortly');
  if (error.code === 'TOO_LARGE') {
    return new Refusal(
      'UPSTREAM_FAILED',
      `The map server's answer is larger than the limit of ${limits.bufferedBytes} bytes`,
    );
  }
  if (error.code === 'BAD_ANSWER' || error.code === 'OFF_PLAN') {
    return new Refusal('UPSTREAM_FAILED', 'The map server gave an unusable answer');
  }
  return new Refusal('UPSTREAM_FAILED', 'The map server cannot be reached');
}

async function exceptionReply(
  refusal: Refusal,
  request: OgcRequest | undefined,
  links: Links,
): Promise<Reply> {
  if (request) {
    try {
      return await services[request.service].exception(refusal, request, links);
    } catch {
      // The request's own way of reporting is broken too, so the first fault goes out in the generic form.
    }
  }
  return owsExceptionReport(refusal, { ...genericReport, usesHttpStatus: true }, links);
}

/** Worded like GeoServer's, and with no layer name in it. */
function errorPage(status: number, detail?: string): Reply {
  const reason = `${status} ${STATUS_CODES[status]}`;
  const page = element(
    'html',
    {},
    element('head', {}, element('title', {}, `Error ${reason}`)),
    element(
      'body',
      {},
      element('h2', {}, `HTTP ERROR ${reason}`),
      detail ? element('p', {}, detail) : undefined,
    ),
  );
  return {
    status,
    contentType: 'text/html; charset=utf-8',
    headers: { 'cache-control': 'must-revalidate,no-cache,no-store', ...headersFor(status) },
    body: page.xml,
  };
}

function headersFor(status: number): Record<string, string> {
  if (status === 401) return { 'www-authenticate': 'Basic realm="GeoServer Realm"' };
  if (status === 405) return { allow: 'GET, HEAD, POST, OPTIONS' };
  // The rest of the body is not worth reading.
  if (status === 413) return { connection: 'close' };
  return status === 429 || status === 503 ? { 'retry-after': retryAfterSeconds } : {};
}
