import type { IncomingMessage } from 'node:http';
import { limits } from '../limits.js';
import { HttpRefusal } from '../ogc/refusal.js';

const tooLarge = (): HttpRefusal =>
  new HttpRefusal(413, `The request body is larger than the limit of ${limits.ogcBodyBytes} bytes`);

/** Reads the body of an OGC request, and stops at the limit. */
export async function readBody(request: IncomingMessage): Promise<Buffer> {
  if (Number(request.headers['content-length']) > limits.ogcBodyBytes) throw tooLarge();
  if (!/^(identity)?$/i.test(request.headers['content-encoding'] ?? '')) {
    throw new HttpRefusal(415, 'A compressed request body is not accepted');
  }
  const chunks: Buffer[] = [];
  let size = 0;
  // Left whole on a refusal, because destroying the request would take the answer with it.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limits.ogcBodyBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}
