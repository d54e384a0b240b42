import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodeTile, encodeTile } from '../../../src/ogc/wms/picture/png-tile.js';
import { decode } from '../../../src/ogc/wms/picture/raster.js';

const size = { width: 37, height: 21 };
const pixels = createHash('shake256', { outputLength: 37 * 21 * 4 }).digest();
const source = () => sharp(pixels, { raw: { ...size, channels: 4 } });
const readBySharp = (png) => sharp(png).toColourspace('srgb').ensureAlpha().raw().toBuffer();

test.each([true, false])('a tile is written as sharp reads it, and read back; alpha: %s', async (alpha) => {
  const expected = await readBySharp(await (alpha ? source() : source().removeAlpha()).png().toBuffer());
  const png = await encodeTile({ ...size, pixels }, alpha, 3);
  expect((await sharp(png).metadata()).hasAlpha).toBe(alpha);
  expect(await readBySharp(png)).toEqual(expected);
  expect(await decodeTile(png)).toEqual({ ...size, pixels: expected });
});

test.each(
  Object.entries({
    'every filter': () => source().png({ adaptiveFiltering: true }),
    interlacing: () => source().png({ progressive: true }),
    'a palette': () => source().png({ palette: true }),
    'shades of grey': () => source().toColourspace('b-w').png(),
    '16 bits': () => source().toColourspace('rgb16').png(),
    JPEG: () => source().jpeg(),
  }),
)('a picture with %s is left to sharp', async (_kind, write) => {
  const image = await write().toBuffer();
  expect(await decodeTile(image)).toBeUndefined();
  expect((await decode(image, size)).pixels).toEqual(await readBySharp(image));
});

test('a tile that is cut short or damaged is an error, not a picture', async () => {
  const png = await encodeTile({ ...size, pixels }, true, 3);
  for (const broken of [png.subarray(0, 1000), Buffer.from(png).fill(0, 500, 600)]) {
    await expect(decode(broken, size)).rejects.toMatchObject({ code: 'BAD_ANSWER' });
  }
});
