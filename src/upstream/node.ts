import { Pool, type Dispatcher } from 'undici';
import type { Cancellation } from './cancellation.js';
import type { EncodedRequest } from './encode.js';
import { UpstreamError, type Headers, type UpstreamResponse } from './model.js';
import { IncomingResponse } from './response.js';

export interface NodeOptions {
  /** Milliseconds without a byte from the upstream. */
  readonly timeout: number;
  /** PEM certificates to trust. */
  readonly ca?: string;
}

export interface Call {
  readonly request: EncodedRequest;
  readonly headers: Readonly<Record<string, string>>;
  readonly cancellation?: Cancellation;
  readonly timeout?: number;
}

const connectTimeout = 5_000;

/** One GeoServer. */
export class UpstreamNode {
  healthy = true;
  /** Requests under way. The pool keeps the count. */
  active = 0;
  private readonly connections: Pool;
  private readonly basePath: string;

  constructor(
    readonly url: string,
    { timeout, ca }: NodeOptions,
  ) {
    const { origin, pathname } = new URL(url);
    this.basePath = pathname.replace(/\/$/, '');
    this.connections = new Pool(origin, {
      headersTimeout: timeout,
      bodyTimeout: timeout,
      connect: { ca, timeout: Math.min(timeout, connectTimeout) },
    });
  }

  /** Resolves when the headers arrive. `onDone` runs once, when the body has ended or the call has failed. */
  call({ request, headers, cancellation, timeout }: Call, onDone?: () => void): Promise<UpstreamResponse> {
    const options: Dispatcher.DispatchOptions = {
      method: request.method,
      path: this.basePath + request.target,
      headers: request.contentType ? { ...headers, 'content-type': request.contentType } : headers,
      body: request.body,
      headersTimeout: timeout,
    };
    return new Promise((resolve, reject) => {
      this.connections.dispatch(
        options,
        new CallHandler(this.url, { resolve, reject, onDone, cancellation }),
      );
    });
  }

  /** Lets the requests under way finish. */
  close(): Promise<void> {
    return this.connections.close();
  }

  destroy(): Promise<void> {
    return this.connections.destroy();
  }
}

interface CallListeners {
  readonly resolve: (response: UpstreamResponse) => void;
  readonly reject: (error: UpstreamError) => void;
  readonly onDone?: () => void;
  readonly cancellation?: Cancellation;
}

/** OpenSSL's message is a line of codes and source paths, and its `reason` the part that tells something. */
function reasonOf({ message, code, reason }: Error & { code?: string; reason?: string }): string | undefined {
  return code?.startsWith('ERR_SSL_') ? `the TLS connection failed (${reason ?? code})` : message || code;
}

class CallHandler implements Dispatcher.DispatchHandler {
  private response?: IncomingResponse;
  private done = false;

  constructor(
    private readonly url: string,
    private readonly listeners: CallListeners,
  ) {}

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.listeners.cancellation?.onCancel(() => {
      if (!this.done) controller.abort(new UpstreamError('CANCELLED', 'The client left'));
    });
  }

  onResponseStart(controller: Dispatcher.DispatchController, status: number, headers: Headers): void {
    if (status < 200) return;
    this.response = new IncomingResponse(status, headers, controller);
    this.listeners.resolve(this.response);
  }

  onResponseData(_controller: Dispatcher.DispatchController, chunk: Buffer): void {
    this.response?.receive(chunk);
  }

  onResponseEnd(): void {
    this.response?.end();
    this.finish();
  }

  onResponseError(_controller: Dispatcher.DispatchController, cause: Error & { code?: string }): void {
    const code = /^UND_ERR_(HEADERS|BODY)_TIMEOUT$/.test(cause.code ?? '') ? 'TIMEOUT' : 'UNREACHABLE';
    const error =
      cause instanceof UpstreamError
        ? cause
        : new UpstreamError(code, `${this.url}: ${reasonOf(cause)}`, { cause });
    if (this.response) this.response.fail(error);
    else this.listeners.reject(error);
    this.finish();
  }

  private finish(): void {
    if (this.done) return;
    this.done = true;
    this.listeners.onDone?.();
  }
}
