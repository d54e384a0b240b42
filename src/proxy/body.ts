import type { IncomingMessage } from 'node:http';
import { limits } from '../limits.js';
import { HttpRefusal } from '../ogc/refusal.js';
import { readAll } from '../util/read-all.js';

const tooLarge = (): HttpRefusal =>
  new HttpRefusal(413, `The request body is larger than the limit of ${limits.ogcBodyBytes} bytes`);

/** Reads the body of an OGC request, and stops at the limit. */
export async function readBody(request: IncomingMessage): Promise<Buffer> {
  if (Number(request.headers['content-length']) > limits.ogcBodyBytes) throw tooLarge();
  if (!/^(identity)?$/i.test(request.headers['content-encoding'] ?? '')) {
    throw new HttpRefusal(415, 'A compressed request body is not accepted');
  }
  // Left whole on a refusal, because destroying the request would take the answer with it.
  return readAll(request.iterator({ destroyOnReturn: false }), limits.ogcBodyBytes, tooLarge);
}
