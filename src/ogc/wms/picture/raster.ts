import { maskOf } from '../../../geometry/pixels/mask.js';
import type { Margin } from '../../../geometry/pixels/view.js';
import { limits } from '../../../limits.js';
import { UpstreamError } from '../../../upstream/model.js';
import { uprightAround } from '../layers/nearby.js';
import type { Background, Mask } from '../model.js';
import { openImage } from './images.js';
import type { Raster, Size } from './model.js';
import { decodeTile } from './png-tile.js';

/** A mask, and how far inside its area a pixel must lie. */
export interface Stencil extends Mask {
  readonly margin: Margin;
}

export async function decode(image: Buffer, size?: Size): Promise<Raster> {
  const raster = (await decodeTile(image)) ?? (await decodeAny(image));
  const { width, height, pixels } = raster;
  if (pixels.length !== width * height * 4 || (size && (width !== size.width || height !== size.height))) {
    const channels = pixels.length / (width * height);
    throw new UpstreamError('BAD_ANSWER', `GeoServer sent an image of ${width} × ${height} × ${channels}`);
  }
  return raster;
}

async function decodeAny(image: Buffer): Promise<Raster> {
  const opened = await openImage(image, { limitInputPixels: limits.imagePixels });
  const { info, data } = await opened
    .toColourspace('srgb')
    .ensureAlpha()
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true })
    .catch((cause: unknown) => {
      throw new UpstreamError('BAD_ANSWER', 'GeoServer sent an image that cannot be read', { cause });
    });
  return { width: info.width, height: info.height, pixels: data };
}

export function filled({ width, height }: Size, background: Background): Buffer {
  return Buffer.alloc(width * height * 4, pixelOf(background));
}

function pixelOf({ transparent, colour }: Background): Buffer {
  return Buffer.from([colour >> 16, (colour >> 8) & 0xff, colour & 0xff, transparent ? 0 : 0xff]);
}

/** One byte a pixel; zero hides it. */
export async function shownPixels({ area, view, angle, margin }: Stencil): Promise<Uint8Array> {
  if (angle === 0) return maskOf(view, area, margin);
  // GeoServer turns the finished map about its centre.
  const upright = uprightAround(view);
  const source = await maskOf(upright, area, margin);
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const shown = new Uint8Array(view.width * view.height);
  for (let row = 0, at = 0; row < view.height; row++) {
    const y = row + 0.5 - view.height / 2;
    for (let column = 0; column < view.width; column++, at++) {
      const x = column + 0.5 - view.width / 2;
      const sourceColumn = Math.floor(x * cos + y * sin + upright.width / 2);
      const sourceRow = Math.floor(y * cos - x * sin + upright.height / 2);
      shown[at] = source[sourceRow * upright.width + sourceColumn] ?? 0;
    }
  }
  return shown;
}

/** Overwrites the colour too: a transparent pixel still holds one. */
export function erase(pixels: Buffer, shown: Uint8Array, background: Background): void {
  const pixel = pixelOf(background);
  for (let start = shown.indexOf(0); start !== -1;) {
    let end = start + 1;
    while (shown[end] === 0) end++;
    pixels.fill(pixel, start * 4, end * 4);
    start = shown.indexOf(0, end);
  }
}

export function drawOver(below: Buffer, above: Buffer, shown?: Uint8Array): void {
  for (let at = 0; at < above.length; at += 4) {
    const alpha = above[at + 3] ?? 0;
    if (alpha === 0 || shown?.[at >> 2] === 0) continue;
    const remaining = ((below[at + 3] ?? 0) * (255 - alpha)) / 255;
    const total = alpha + remaining;
    for (let channel = at; channel < at + 3; channel++) {
      below[channel] = ((above[channel] ?? 0) * alpha + (below[channel] ?? 0) * remaining) / total + 0.5;
    }
    below[at + 3] = total + 0.5;
  }
}

export function isOpaque(pixels: Buffer): boolean {
  for (let at = 3; at < pixels.length; at += 4) if (pixels[at] !== 0xff) return false;
  return true;
}
