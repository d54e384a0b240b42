import { buffer } from 'node:stream/consumers';
import { fromBufferPromise } from 'yauzl';
import { ZipFile } from 'yazl';
import { limits } from '../../limits.js';
import { UpstreamError } from '../../upstream/model.js';

// Archives that are held whole and inflated, as a KMZ is.

export interface ZipEntry {
  readonly name: string;
  readonly content: Buffer;
}

/** The first day that the format can state, so that equal content gives equal bytes. */
const undated = { mtime: new Date(1980, 0, 1), forceDosTimestamp: true };

export async function readZip(bytes: Buffer): Promise<ZipEntry[]> {
  const entries: ZipEntry[] = [];
  let size = 0;
  try {
    const zip = await fromBufferPromise(bytes);
    for await (const entry of zip.eachEntry()) {
      // The reader holds each entry to the size that it states.
      size += entry.uncompressedSize;
      if (size > limits.bufferedBytes) throw new RangeError(`It holds over ${limits.bufferedBytes} bytes`);
      entries.push({ name: entry.fileName, content: await buffer(await zip.openReadStreamPromise(entry)) });
    }
  } catch (cause) {
    throw new UpstreamError('BAD_ANSWER', 'The archive cannot be read', { cause });
  }
  return entries;
}

export function writeZip(entries: readonly ZipEntry[]): Promise<Buffer> {
  const zip = new ZipFile();
  for (const { name, content } of entries) {
    if (name.endsWith('/')) zip.addEmptyDirectory(name, undated);
    else zip.addBuffer(content, name, undated);
  }
  zip.end();
  return buffer(zip.outputStream);
}
