import { limits } from '../limits.js';
import { InputError, messageOf } from '../text/input-error.js';
import { readAll } from '../util/read-all.js';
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
export function bytesOf(stream: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const tooLarge = (): InputError =>
    new InputError(`It is larger than the limit of ${limits.adminBodyBytes} bytes`);
  return readAll(stream, limits.adminBodyBytes, tooLarge);
}
