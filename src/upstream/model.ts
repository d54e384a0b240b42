import type { Readable } from 'node:stream';

export type Headers = Record<string, string | string[] | undefined>;

/** A request to GeoServer, built by the proxy. The pool picks GET, form or multipart by its size. */
export interface UpstreamRequest {
  /** Below the base URL and already percent-encoded, such as `/wms`. */
  readonly path: string;
  /** Absent values are left out, and a list repeats its key. */
  readonly params?: Readonly<Record<string, string | readonly string[] | undefined>>;
  /** Sent as the body of a POST. */
  readonly xml?: string;
  readonly accept?: string;
  /** A write is never retried. */
  readonly write?: boolean;
}

/** Take the body in exactly one way, or discard it. */
export interface UpstreamResponse {
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: Headers;
  /** `''` when there is none. */
  readonly contentType: string;
  /** At least the first `bytes` bytes, or all of a shorter body. Takes nothing from the body. */
  peek(bytes: number): Promise<Buffer>;
  buffer(): Promise<Buffer>;
  /** Decoded by the declared charset. */
  text(): Promise<string>;
  /** The whole body if it is already here, which spares a small answer the cost of a stream. */
  arrived(): Buffer | undefined;
  /** Applies back-pressure, and destroying it cancels the request. */
  stream(): Readable;
  discard(): void;
}

/** Rejects with an `UpstreamError` when no answer comes. Any HTTP status is an answer. */
export type Send = (request: UpstreamRequest) => Promise<UpstreamResponse>;

const statuses = {
  UNREACHABLE: 502,
  BAD_ANSWER: 502,
  OFF_PLAN: 502,
  TOO_LARGE: 502,
  TIMEOUT: 504,
  BUSY: 503,
  CANCELLED: 499,
} as const;

/** The message is for the log: it may name a host. */
export class UpstreamError extends Error {
  override readonly name = 'UpstreamError';
  readonly status: number;

  constructor(
    readonly code: keyof typeof statuses,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.status = statuses[code];
  }
}
