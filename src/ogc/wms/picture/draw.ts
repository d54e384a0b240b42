import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { limits } from '../../../limits.js';
import { xmlns } from '../../../xml/namespaces.js';
import { element } from '../../../xml/write.js';
import { Refusal } from '../../refusal.js';
import { encode, type Canvas, type Picture } from './encode.js';
import type { Raster, Size } from './model.js';
import { decode, drawOver, erase, filled, shownPixels, type Stencil } from './raster.js';

export interface Sheet {
  /** Called in turn, so that a map of many sheets holds few at a time. */
  readonly image: () => Promise<Buffer>;
  readonly mask?: Stencil;
}

export function checkSize({ width, height }: Size): void {
  if (width * height <= limits.imagePixels) return;
  throw new Refusal('TOO_LARGE', `The image has more pixels than the limit of ${limits.imagePixels}`, {
    locator: 'WIDTH',
  });
}

/** Draws the sheets bottom first. The first one brings the background with it. */
export async function drawSheets(canvas: Canvas, sheets: readonly Sheet[]): Promise<Picture> {
  let drawn: Buffer | undefined;
  for (const { image, mask } of sheets) {
    const [{ pixels }, shown] = await Promise.all([
      image().then((bytes) => decode(bytes, canvas)),
      // A turn later, so that the request has left and GeoServer draws meanwhile.
      mask && nextTurn().then(() => shownPixels(mask)),
    ]);
    if (drawn) drawOver(drawn, pixels, shown);
    else if (shown) erase(pixels, shown, canvas.background);
    drawn ??= pixels;
  }
  return drawn ? encode(drawn, canvas) : blankPicture(canvas);
}

const blanks = new LRUCache<string, Picture>({
  maxSize: 8_000_000,
  sizeCalculation: ({ body }) => body.length + 200,
});

export async function blankPicture(canvas: Canvas): Promise<Picture> {
  const { format, width, height, background, view } = canvas;
  const place = format.codec === 'geotiff' ? `${view?.srid} ${view?.bounds.join()}` : '';
  const key = `${format.name} ${width} ${height} ${background.transparent} ${background.colour} ${place}`;
  let picture = blanks.get(key);
  if (!picture) blanks.set(key, (picture = await encode(filled(canvas, background), canvas)));
  return picture;
}

const lineHeight = 15;
const characterWidth = 7;
const longestMessage = 600;

export async function messagePicture(canvas: Canvas, message: string): Promise<Picture> {
  const columns = Math.max(Math.floor((canvas.width - 10) / characterWidth), 10);
  const line = new RegExp(`\\S.{0,${columns - 1}}(?=\\s|$)|\\S{${columns}}`, 'g');
  const pixels = filled(canvas, canvas.background);
  drawOver(pixels, (await lettering(message.slice(0, longestMessage).match(line) ?? [], canvas)).pixels);
  return encode(pixels, canvas);
}

/** Lines of black text on nothing, in a picture of the given size or of their own. */
export async function lettering(lines: readonly string[], size?: Size): Promise<Raster> {
  const longest = Math.max(...lines.map(({ length }) => length));
  const { width, height } = size ?? {
    width: longest * characterWidth + 10,
    height: lines.length * lineHeight + 5,
  };
  const text = lines.map((line, index) => element('text', { x: 5, y: (index + 1) * lineHeight }, line));
  const style = { 'font-family': 'sans-serif', 'font-size': 12 };
  return decode(Buffer.from(element('svg', { xmlns: xmlns.svg, width, height, ...style }, text).xml));
}

/** Stacks pictures from top to bottom, aligned to the left. */
export async function stacked(
  parts: readonly Raster[],
  look: Pick<Canvas, 'format' | 'background'>,
): Promise<Picture> {
  const width = Math.max(...parts.map((part) => part.width));
  const canvas = { ...look, width, height: parts.reduce((sum, part) => sum + part.height, 0) };
  checkSize(canvas);
  const pixels = filled(canvas, look.background);
  let top = 0;
  for (const part of parts) {
    for (let row = 0; row < part.height; row++, top++) {
      drawOver(
        pixels.subarray(top * width * 4),
        part.pixels.subarray(row * part.width * 4, (row + 1) * part.width * 4),
      );
    }
  }
  return encode(pixels, canvas);
}
