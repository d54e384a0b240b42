import type { IncomingMessage } from 'node:http';
import { limits } from '../limits.js';
import { HttpRefusal, Refusal } from '../ogc/refusal.js';
import type { Cancellation } from '../upstream/cancellation.js';
import { readAll } from '../util/read-all.js';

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
  return readAll(withinSharedRoom(request, ended), limits.ogcBodyBytes, tooLarge);
}

async function* withinSharedRoom(request: IncomingMessage, ended: Cancellation): AsyncGenerator<Buffer> {
  let size = 0;
  // Left whole on a refusal, because destroying the request would take the answer with it.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    const { length } = chunk;
    size += length;
    if (size > smallBodyBytes) {
      if (sharedBytesHeld + length > limits.ogcBodyBytes) {
        throw new Refusal('UNAVAILABLE', 'Other large requests are under way; try again shortly');
      }
      sharedBytesHeld += length;
      ended.onCancel(() => (sharedBytesHeld -= length));
    }
    yield chunk;
  }
}
