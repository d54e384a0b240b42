import { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { limits } from '../limits.js';
import { charsetOf, decodeText } from '../text/decode.js';
import { UpstreamError, type Headers, type UpstreamResponse } from './model.js';

/** How much may wait for a reader before the upstream is paused. Most tiles fit whole. */
const readAheadBytes = 256 * 1024;

/** A response fed by undici's dispatch callbacks. No stream is made unless a reader asks for one. */
export class IncomingResponse implements UpstreamResponse {
  readonly contentType: string;
  private chunks: Buffer[] = [];
  private size = 0;
  private wanted = readAheadBytes;
  private ended = false;
  private failure?: UpstreamError;
  private readable?: Readable;
  private wake?: () => void;

  constructor(
    readonly status: number,
    readonly headers: Headers,
    private readonly controller: Dispatcher.DispatchController,
  ) {
    const type = headers['content-type'];
    this.contentType = (Array.isArray(type) ? type[0] : type) ?? '';
  }

  receive(chunk: Buffer): void {
    if (this.readable) {
      if (!this.readable.push(chunk)) this.controller.pause();
      return;
    }
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size > this.wanted) this.controller.pause();
    this.wake?.();
  }

  end(): void {
    this.ended = true;
    this.readable?.push(null);
    this.wake?.();
  }

  fail(error: UpstreamError): void {
    this.failure = error;
    this.readable?.destroy(error);
    this.wake?.();
  }

  async peek(bytes: number): Promise<Buffer> {
    this.wanted = Math.max(this.wanted, bytes);
    while (this.size < bytes && !this.ended) {
      if (this.failure) throw this.failure;
      const arrived = new Promise<void>((resolve) => (this.wake = resolve));
      this.controller.resume();
      await arrived;
    }
    return this.joined();
  }

  async buffer(): Promise<Buffer> {
    const body = await this.peek(limits.bufferedBytes + 1);
    if (this.ended) return body;
    this.discard();
    throw new UpstreamError(
      'TOO_LARGE',
      `The answer is larger than the limit of ${limits.bufferedBytes} bytes`,
    );
  }

  async text(): Promise<string> {
    return decodeText(await this.buffer(), { charset: charsetOf(this.contentType), fallback: 'latin1' });
  }

  arrived(): Buffer | undefined {
    return this.ended ? this.joined() : undefined;
  }

  stream(): Readable {
    const readable = new Readable({
      highWaterMark: readAheadBytes,
      read: () => this.controller.resume(),
      destroy: (error, done) => {
        this.discard();
        done(error);
      },
    });
    // A failure may come before the reader listens; it then finds the stream destroyed.
    readable.on('error', () => undefined);
    for (const chunk of this.chunks.splice(0)) readable.push(chunk);
    if (this.ended) readable.push(null);
    else if (this.failure) readable.destroy(this.failure);
    this.readable = readable;
    return readable;
  }

  discard(): void {
    if (this.ended || this.failure) return;
    this.controller.abort(new UpstreamError('CANCELLED', 'The answer was not needed'));
  }

  private joined(): Buffer {
    const [first] = this.chunks;
    if (first?.length === this.size) return first;
    const body = Buffer.concat(this.chunks, this.size);
    this.chunks = [body];
    return body;
  }
}
