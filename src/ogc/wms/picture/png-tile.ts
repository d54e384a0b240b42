import { promisify } from 'node:util';
import { crc32, deflate, inflate } from 'node:zlib';
import { addTo } from '../../../util/maps.js';
import type { Raster, Size } from './model.js';

// Setting up sharp's pipeline takes longer than all the work on a tile. So the one kind of PNG that
// GeoServer draws (8-bit RGB or RGBA) goes straight through zlib, and every other is left to sharp.

const [deflated, inflated] = [promisify(deflate), promisify(inflate)];
const signature = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const colourTypes = { rgb: 2, rgba: 6 };
/** The loops here run on the event loop, and sharp's do not. */
const tilePixels = 512 * 512;

export const isTileSized = ({ width, height }: Size): boolean => width * height <= tilePixels;

/** `undefined` for an image that is larger, of another kind, or damaged. */
export async function decodeTile(image: Buffer): Promise<Raster | undefined> {
  const chunks = chunksOf(image);
  const header = chunks.get('IHDR')?.[0];
  if (header?.length !== 13 || !chunks.has('IEND') || chunks.has('tRNS') || chunks.has('iCCP')) {
    return undefined;
  }
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  const channels = header[9] === colourTypes.rgba ? 4 : 3;
  if (!header.equals(headerOf({ width, height }, channels)) || !isTileSized({ width, height })) {
    return undefined;
  }

  const size = height * (width * channels + 1);
  const options = { chunkSize: size + 64, maxOutputLength: size || 1 };
  const rows = await inflated(Buffer.concat(chunks.get('IDAT') ?? []), options).catch(() => undefined);
  const samples = rows?.length === size ? unfiltered(rows, width * channels, channels) : undefined;
  return samples && { width, height, pixels: channels === 4 ? samples : withAlpha(samples) };
}

export async function encodeTile(raster: Raster, keepsAlpha: boolean, level: number): Promise<Buffer> {
  const channels = keepsAlpha ? 4 : 3;
  const samples = keepsAlpha ? raster.pixels : withoutAlpha(raster.pixels);
  const stride = raster.width * channels;
  // Each row starts with the number of its filter, and 0 is none.
  const rows = Buffer.alloc(raster.height * (stride + 1));
  for (let row = 0; row < raster.height; row++) {
    samples.copy(rows, row * (stride + 1) + 1, row * stride, (row + 1) * stride);
  }
  const data = await deflated(rows, { level, chunkSize: 64 * 1024 });
  return Buffer.concat([
    signature,
    chunk('IHDR', headerOf(raster, channels)),
    chunk('IDAT', data),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

function headerOf({ width, height }: Size, channels: number): Buffer {
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header.set([8, channels === 4 ? colourTypes.rgba : colourTypes.rgb], 8);
  return header;
}

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, 'latin1');
  data.copy(bytes, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

function chunksOf(image: Buffer): Map<string, Buffer[]> {
  const chunks = new Map<string, Buffer[]>();
  if (!signature.equals(image.subarray(0, signature.length))) return chunks;
  for (let at = signature.length; at + 12 <= image.length; at += image.readUInt32BE(at) + 12) {
    addTo(
      chunks,
      image.toString('latin1', at + 4, at + 8),
      image.subarray(at + 8, at + 8 + image.readUInt32BE(at)),
    );
  }
  return chunks;
}

/** Knows the two filters that GeoServer writes: none, and the difference from the pixel to the left. */
function unfiltered(rows: Buffer, stride: number, channels: number): Buffer | undefined {
  let end = 0;
  for (let from = 0; from < rows.length; from += stride + 1, end += stride) {
    const filter = rows[from];
    if (filter !== 0 && filter !== 1) return undefined;
    rows.copyWithin(end, from + 1, from + 1 + stride);
    if (filter === 0) continue;
    for (let at = end + channels; at < end + stride; at++) {
      rows[at] = (rows[at] ?? 0) + (rows[at - channels] ?? 0);
    }
  }
  return rows.subarray(0, end);
}

const withAlpha = (samples: Buffer): Buffer => regrouped(samples, 3, 4);
const withoutAlpha = (samples: Buffer): Buffer => regrouped(samples, 4, 3);

function regrouped(samples: Buffer, from: number, to: number): Buffer {
  const result = Buffer.alloc((samples.length / from) * to, 0xff);
  for (let source = 0, target = 0; source < samples.length; source += from, target += to) {
    result[target] = samples[source] ?? 0;
    result[target + 1] = samples[source + 1] ?? 0;
    result[target + 2] = samples[source + 2] ?? 0;
  }
  return result;
}
