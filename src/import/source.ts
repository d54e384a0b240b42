import { limits } from '../limits.js';
import { InputError, messageOf } from '../text/input-error.js';
import type { Bundle } from './model.js';

/** Runs the reader of one file or URL, and puts that name before its errors and warnings. */
export async function fromSource(name: string, read: () => Promise<Bundle[]>): Promise<Bundle[]> {
  try {
    const bundles = await read();
    return bundles.map((bundle) => ({
      ...bundle,
      warnings: bundle.warnings?.map((text) => `${name}: ${text}`),
    }));
  } catch (cause) {
    throw new InputError(`${name}: ${messageOf(cause)}`, undefined, { cause });
  }
}

/** Collects a stream, and gives up as soon as it passes the size limit. */
export async function bytesOf(stream: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limits.adminBodyBytes)
      throw new InputError(`It is larger than the limit of ${limits.adminBodyBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
