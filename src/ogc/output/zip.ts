import { promisify } from 'node:util';
import { crc32, deflateRaw, inflateRaw } from 'node:zlib';
import { limits } from '../../limits.js';
import { UpstreamError } from '../../upstream/model.js';
import { deflated, endRecord, longs, shorts, signatures, sizes } from './zip-format.js';

// Archives that are held whole and inflated, as a KMZ is.

export interface ZipEntry {
  readonly name: string;
  readonly content: Buffer;
}

export async function readZip(zip: Buffer): Promise<ZipEntry[]> {
  const end = zip.length - sizes.end;
  if (end < 0 || zip.readUInt32LE(end) !== signatures.end) {
    throw new UpstreamError('BAD_ANSWER', 'The KMZ is not whole');
  }
  const entries: ZipEntry[] = [];
  for (let at = zip.readUInt32LE(end + 16); at < end;) {
    const nameEnd = at + sizes.directory + zip.readUInt16LE(at + 28);
    const header = zip.readUInt32LE(at + 42);
    const start = header + sizes.entry + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const data = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    const isDeflated = zip.readUInt16LE(at + 10) === deflated;
    const content = isDeflated
      ? await promisify(inflateRaw)(data, { maxOutputLength: limits.bufferedBytes })
      : data;
    entries.push({ name: zip.toString('utf8', at + sizes.directory, nameEnd), content });
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  return entries;
}

export async function writeZip(entries: readonly ZipEntry[]): Promise<Buffer> {
  const files: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const entry of entries) {
    const name = Buffer.from(entry.name);
    const data = await promisify(deflateRaw)(entry.content);
    // Version 2.0, names in UTF-8, and the first day that the format can state.
    const description = [
      shorts(20, 0x800, deflated, 0, 0x21),
      longs(crc32(entry.content), data.length, entry.content.length),
      shorts(name.length, 0),
    ];
    files.push(longs(signatures.entry), ...description, name, data);
    directory.push(
      longs(signatures.directory),
      shorts(20),
      ...description,
      shorts(0, 0, 0),
      longs(0, offset),
      name,
    );
    offset += sizes.entry + name.length + data.length;
  }
  const listing = Buffer.concat(directory);
  return Buffer.concat([...files, listing, endRecord(entries.length, listing.length, offset)]);
}
