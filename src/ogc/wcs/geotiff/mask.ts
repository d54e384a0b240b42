import { setImmediate as nextTurn } from 'node:timers/promises';
import type { GeoTIFFImage, TypedArray } from 'geotiff';
import type { Area } from '../../../geometry/model.js';
import { gridMask } from '../../../geometry/pixels/mask.js';
import { marginOf, type Sampling } from '../../../geometry/pixels/sampling.js';
import { limits } from '../../../limits.js';
import { Refusal } from '../../refusal.js';
import { openGeoTiff, tags, valuesOf } from './read.js';
import { type Field, writeTiff } from './write.js';

const photometrics = { rgb: 2, yCbCr: 6 };
/** Decoded between two turns of the event loop. */
const samplesPerStrip = 256 * 1024;

/**
 * A GeoTIFF with no data in the cells that may be fed from outside the area. It is written anew, so
 * the overviews, statistics and tile padding of the original, which tell of those cells, are left behind.
 */
export async function maskGeoTiff(
  file: Buffer,
  area: Area,
  sampling: Sampling,
  compressed: boolean,
): Promise<Buffer> {
  const { image, grid } = await openGeoTiff(file);
  const { width, height } = grid;
  const bands = image.getSamplesPerPixel();
  if (
    width * height > limits.imagePixels ||
    width * height * image.getBytesPerPixel() > limits.bufferedBytes
  ) {
    throw new Refusal('TOO_LARGE', 'The coverage is too large to be cut to your area: ask for it in parts');
  }

  const mask = await gridMask(grid, area, marginOf(grid, area, sampling));
  const rowsPerStrip =
    image.getTileHeight() * Math.ceil(samplesPerStrip / (width * bands * image.getTileHeight()));
  const strips = await readStrips(image, rowsPerStrip);
  const cellsPerStrip = rowsPerStrip * width;
  // A file that is only compressed here gets no value for what is missing, which its real cells might have.
  const noData = !mask.includes(0)
    ? (image.getGDALNoData() ?? undefined)
    : await noDataOf(
        image,
        strips,
        (strip, sample) => mask[strip * cellsPerStrip + Math.floor(sample / bands)] !== 0,
      );
  for (const [at, strip] of strips.entries()) {
    blank(strip, mask.subarray(at * cellsPerStrip), bands, noData ?? 0);
    await nextTurn();
  }
  return writeTiff({
    width,
    height,
    bands,
    rowsPerStrip,
    strips,
    compressed,
    fields: await fieldsOf(image, noData),
  });
}

async function isYCbCr(image: GeoTIFFImage): Promise<boolean> {
  return (await valuesOf(image, tags.photometric))[0] === photometrics.yCbCr;
}

async function readStrips(image: GeoTIFFImage, rows: number): Promise<TypedArray[]> {
  const toRgb = await isYCbCr(image);
  const strips: TypedArray[] = [];
  for (let top = 0; top < image.getHeight(); top += rows) {
    const window = [0, top, image.getWidth(), Math.min(top + rows, image.getHeight())];
    const options = { window, interleave: true } as const;
    strips.push(await (toRgb ? image.readRGB(options) : image.readRasters(options)));
    await nextTurn();
  }
  return strips;
}

function blank(samples: TypedArray, mask: Uint8Array, bands: number, value: number): void {
  for (let cell = 0, at = 0; at < samples.length; cell += 1, at += bands) {
    if (mask[cell] === 0) for (let band = 0; band < bands; band += 1) samples[at + band] = value;
  }
}

/** The file's own value, else one that no shown cell has. None where an alpha band does the job. */
async function noDataOf(
  image: GeoTIFFImage,
  strips: readonly TypedArray[],
  isShown: (strip: number, sample: number) => boolean,
): Promise<number | undefined> {
  const own = image.getGDALNoData();
  const format = image.getSampleFormat();
  if (format === 3) return own ?? NaN;
  if ((await valuesOf(image, tags.extraSamples)).some((kind) => kind !== 0)) return undefined;
  const span = 2 ** (8 * (strips[0]?.BYTES_PER_ELEMENT ?? 1));
  const lowest = format === 2 ? -span / 2 : 0;
  if (own !== null && Number.isInteger(own) && own >= lowest && own < lowest + span) return own;

  const unused = new Set([lowest, ...Array.from({ length: 255 }, (_, at) => lowest + span - 1 - at)]);
  for (const [at, strip] of strips.entries()) {
    for (let sample = 0; sample < strip.length && unused.size > 0; sample += 1) {
      if (isShown(at, sample)) unused.delete(strip[sample] ?? 0);
    }
    await nextTurn();
  }
  return [...unused][0] ?? lowest;
}

async function fieldsOf(image: GeoTIFFImage, noData: number | undefined): Promise<Field[]> {
  const copy = async (tag: number, type: Field['type']): Promise<Field> => ({
    tag,
    type,
    values: await valuesOf(image, tag),
  });
  const photometric = await copy(tags.photometric, 'short');
  const colours = await valuesOf(image, tags.colorMap);
  const noDataText = noData === undefined ? '' : `${Number.isNaN(noData) ? 'nan' : noData}\0`;
  return [
    (await isYCbCr(image)) ? { ...photometric, values: [photometrics.rgb] } : photometric,
    { tag: tags.colorMap, type: 'short', values: widenPalette(colours) },
    await copy(tags.extraSamples, 'short'),
    await copy(tags.pixelScale, 'double'),
    await copy(tags.tiePoint, 'double'),
    await copy(tags.transformation, 'double'),
    await copy(tags.geoKeys, 'short'),
    await copy(tags.geoDoubles, 'double'),
    await copy(tags.geoText, 'text'),
    { tag: tags.noData, type: 'text', values: [...Buffer.from(noDataText)] },
  ];
}

/** Samples of less than a byte are written as bytes, which need 256 reds, greens and blues. */
function widenPalette(colours: number[]): number[] {
  const size = colours.length / 3;
  if (size === 0 || size >= 256) return colours;
  return Array.from({ length: 3 * 256 }, (_, at) =>
    at % 256 < size ? (colours[(at >> 8) * size + (at % 256)] ?? 0) : 0,
  );
}
