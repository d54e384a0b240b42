import { endianness } from 'node:os';
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import type { TypedArray } from 'geotiff';

// The geotiff package writes neither palettes nor compression, and only some of the georeferencing tags.

const fieldTypes = {
  text: { code: 2, array: Uint8Array },
  short: { code: 3, array: Uint16Array },
  long: { code: 4, array: Uint32Array },
  double: { code: 12, array: Float64Array },
} as const;

/** One without values is left out. */
export interface Field {
  readonly tag: number;
  readonly type: keyof typeof fieldTypes;
  readonly values: readonly number[];
}

export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly bands: number;
  readonly rowsPerStrip: number;
  /** The bands of each cell lie together. The kind of array gives the data type. */
  readonly strips: readonly TypedArray[];
  readonly compressed: boolean;
  readonly fields: readonly Field[];
}

const headerBytes = 8;
const compress = promisify(deflate);

/** A TIFF in this machine's byte order: header, strips, long values, directory. */
export async function writeTiff(raster: Raster): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = headerBytes;
  const append = (bytes: Buffer): number => {
    const offset = length;
    // Offsets must be even.
    chunks.push(bytes, Buffer.alloc(bytes.length % 2));
    length += bytes.length + (bytes.length % 2);
    return offset;
  };

  const strips: Buffer[] = [];
  for (const strip of raster.strips) strips.push(raster.compressed ? await compress(strip) : bytesOf(strip));
  const fields = [...layoutOf(raster, strips.map(append), strips), ...raster.fields]
    .filter(({ values }) => values.length > 0)
    .sort((a, b) => a.tag - b.tag);
  const entries = fields.map(({ tag, type, values }) => {
    const data = pack(type, values);
    const value = data.length > 4 ? pack('long', [append(data)]) : Buffer.concat([data], 4);
    return Buffer.concat([pack('short', [tag, fieldTypes[type].code]), pack('long', [values.length]), value]);
  });
  const directory = append(Buffer.concat([pack('short', [entries.length]), ...entries, pack('long', [0])]));
  const order = Buffer.from(endianness() === 'LE' ? 'II' : 'MM');
  return Buffer.concat([order, pack('short', [42]), pack('long', [directory]), ...chunks]);
}

function layoutOf(raster: Raster, offsets: number[], written: readonly Buffer[]): Field[] {
  const [samples = new Uint8Array()] = raster.strips;
  const kind = samples.constructor.name;
  const perBand = (value: number): number[] => Array<number>(raster.bands).fill(value);
  const field = (tag: number, type: Field['type'], values: number[]): Field => ({ tag, type, values });
  return [
    field(256, 'long', [raster.width]),
    field(257, 'long', [raster.height]),
    field(258, 'short', perBand(8 * samples.BYTES_PER_ELEMENT)),
    field(259, 'short', [raster.compressed ? 8 : 1]),
    field(273, 'long', offsets),
    field(277, 'short', [raster.bands]),
    field(278, 'long', [raster.rowsPerStrip]),
    field(
      279,
      'long',
      written.map((strip) => strip.length),
    ),
    field(339, 'short', perBand(kind.startsWith('Float') ? 3 : kind.startsWith('Int') ? 2 : 1)),
  ];
}

function pack(type: Field['type'], values: readonly number[]): Buffer {
  return bytesOf(new fieldTypes[type].array(values));
}

function bytesOf(array: TypedArray): Buffer {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}
