import { Readable } from 'node:stream';
import { limits } from '../../limits.js';
import { decodeText } from '../../text/decode.js';
import { messageOf } from '../../text/input-error.js';
import { UpstreamError } from '../../upstream/model.js';

/**
 * Rewrites an answer record by record. It works on bytes, held as strings with one character a byte:
 * that is the fastest form to search, and what is not rewritten stays the very same bytes. Neither `\s`
 * nor `trim` may be used on them, as both take the byte A0 for a space.
 */
export interface Rewriter {
  /** Rewrites the whole records at the start of `bytes`. The rest comes again, with more after it. */
  take(bytes: string): { readonly output: string; readonly taken: number };
  /** The end of the output. Throws unless the answer was complete, so it holds whatever says "complete". */
  finish(rest: string): string;
}

/** An answer up to this size is sent whole, so that a failure in it becomes an ordinary exception. */
const wholeAnswerBytes = 128 * 1024;

/** A longer answer is a stream that fails, and so breaks the connection, if the upstream's does. */
export async function rewriteBody(source: Readable, rewriter: Rewriter): Promise<Buffer | Readable> {
  const chunks = rewriteChunks(source, rewriter);
  const first: Buffer[] = [];
  for (let size = 0; size < wholeAnswerBytes;) {
    const next = await chunks.next();
    if (next.done) return Buffer.concat(first);
    first.push(next.value);
    size += next.value.length;
  }
  const body = new Readable({
    read() {
      chunks.next().then(
        (next) => this.push(next.done ? null : next.value),
        (error: Error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      source.destroy();
      done(error);
    },
  });
  body.push(Buffer.concat(first));
  return body;
}

export async function* rewriteChunks(
  source: AsyncIterable<Buffer>,
  rewriter: Rewriter,
): AsyncGenerator<Buffer, void> {
  let pending = '';
  let retryAt = 0;
  for await (const chunk of source) {
    pending += chunk.toString('latin1');
    if (pending.length < retryAt) continue;
    const { output, taken } = blamingUpstream(() => rewriter.take(pending));
    pending = pending.slice(taken);
    if (pending.length > limits.bufferedBytes) {
      throw brokenAnswer(`a record is over ${limits.bufferedBytes} bytes`);
    }
    // Waiting until an unfinished record has doubled keeps the cost of a huge one linear.
    retryAt = Math.min(pending.length * 2, limits.bufferedBytes);
    if (output) yield Buffer.from(output, 'latin1');
  }
  const last = blamingUpstream(() => {
    const { output, taken } = rewriter.take(pending);
    return output + rewriter.finish(pending.slice(taken));
  });
  if (last) yield Buffer.from(last, 'latin1');
}

/** `near` is where the answer went wrong. It is for the log, where it shows the upstream's exception. */
export function brokenAnswer(reason: string, near = ''): UpstreamError {
  const report = near.search(/<(?:ows:|Service)ExceptionReport/);
  const excerpt = report === -1 ? '' : `: ${near.slice(report, report + 2000)}`;
  return new UpstreamError('BAD_ANSWER', `GeoServer's answer is broken: ${reason}${excerpt}`);
}

/** The text that some bytes of an answer spell. */
export function textOfBytes(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? decodeText(Buffer.from(bytes, 'latin1'), { fallback: 'latin1' }) : bytes;
}

export function bytesOfText(text: string): string {
  return Buffer.from(text).toString('latin1');
}

export function isBlank(bytes: string): boolean {
  return !/[^ \t\r\n]/.test(bytes);
}

/** A parser's error may quote the data, so it must not pass for an error in the client's request. */
function blamingUpstream<T>(rewrite: () => T): T {
  try {
    return rewrite();
  } catch (error) {
    if (error instanceof UpstreamError) throw error;
    throw new UpstreamError('BAD_ANSWER', `Cannot rewrite GeoServer's answer: ${messageOf(error)}`, {
      cause: error,
    });
  }
}
