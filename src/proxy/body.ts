import type { IncomingMessage } from 'node:http';
import { limits } from '../limits.js';
import { HttpRefusal, Refusal } from '../ogc/refusal.js';
import type { Cancellation } from '../upstream/cancellation.js';

/** A body up to this size is always taken. */
const smallBodyBytes = 1024 * 1024;
/** A parsed body takes many times its size, so the large ones under way share the room of one. */
let sharedBytesHeld = 0;

const tooLarge = (): HttpRefusal =>
  new HttpRefusal(413, `The request body is larger than the limit of ${limits.ogcBodyBytes} bytes`);

/** Reads the body of an OGC request, and stops at the limit. It counts as held until the exchange has `ended`. */
export async function readBody(request: IncomingMessage, ended: Cancellation): Promise<Buffer> {
  if (Number(request.headers['content-length']) > limits.ogcBodyBytes) throw tooLarge();
  if (!/^(identity)?$/i.test(request.headers['content-encoding'] ?? '')) {
    throw new HttpRefusal(415, 'A compressed request body is not accepted');
  }
  const body = new HeldBody();
  ended.onCancel(() => body.release());
  let size = 0;
  // Left whole on a refusal, because destroying the request would take the answer with it.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limits.ogcBodyBytes) throw tooLarge();
    body.add(chunk, size > smallBodyBytes);
  }
  // Refused only once it has been read: a client that is still sending would see a reset and no answer.
  return body.take();
}

class HeldBody {
  private chunks: Buffer[] | undefined = [];
  private sharedBytes = 0;

  add(chunk: Buffer, isShared: boolean): void {
    if (!this.chunks) return;
    this.chunks.push(chunk);
    if (!isShared) return;
    this.sharedBytes += chunk.length;
    sharedBytesHeld += chunk.length;
    if (sharedBytesHeld > limits.ogcBodyBytes) this.release();
  }

  take(): Buffer {
    if (!this.chunks) {
      throw new Refusal('UNAVAILABLE', 'Other large requests are under way; try again shortly');
    }
    return Buffer.concat(this.chunks.splice(0));
  }

  release(): void {
    sharedBytesHeld -= this.sharedBytes;
    this.sharedBytes = 0;
    this.chunks = undefined;
  }
}
