import sharp from 'sharp';
import { distanceToArea, lonLatOf } from './area.js';
import { isPicture, type Contents } from '../support/contents.js';

/** The ground that a picture shows, x first, in any of the dataset's CRSs. */
export type Ground = readonly [minX: number, minY: number, maxX: number, maxY: number];

/** As it looks on white. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgb: Buffer;
  /** How far a colour may be off, which depends on the encoding. */
  readonly tolerance: number;
}

export async function pictureOf({ parts, reply }: Contents): Promise<Picture | undefined> {
  const bytes = reply.contentType.includes('svg')
    ? reply.body
    : parts.find(({ bytes }) => isPicture(bytes))?.bytes;
  if (!bytes) return undefined;
  const image = sharp(bytes, { failOn: 'none' }).flatten({ background: '#ffffff' }).toColourspace('srgb');
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, rgb: data, tolerance: bytes[0] === 0xff ? 80 : 40 };
}

const isPainted = ({ rgb, tolerance }: Picture, at: number) =>
  Math.min(rgb[at * 3], rgb[at * 3 + 1], rgb[at * 3 + 2]) < 255 - tolerance;

const depths = new Map<string, Float32Array>();

/** How many pixels each pixel's centre lies outside the area. */
function outsideness({ width, height }: Picture, ground: Ground): Float32Array {
  const key = [width, height, ground].join();
  if (!depths.has(key)) {
    const [minX, minY, maxX, maxY] = ground;
    const centre = (at: number) =>
      lonLatOf(
        minX + (((at % width) + 0.5) / width) * (maxX - minX),
        maxY - ((Math.floor(at / width) + 0.5) / height) * (maxY - minY),
      );
    const pixel = centre(1)[0] - centre(0)[0];
    depths.set(
      key,
      Float32Array.from({ length: width * height }, (_, at) => distanceToArea(centre(at)) / pixel),
    );
  }
  return depths.get(key);
}

function count({ width, height }: Picture, holds: (at: number) => boolean): number {
  let found = 0;
  for (let at = 0; at < width * height; at++) if (holds(at)) found++;
  return found;
}

function isNear({ width, height }: Picture, at: number, holds: (at: number) => boolean): boolean {
  if (holds(at)) return true;
  const around = [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1];
  return around.some((step) => at + step >= 0 && at + step < width * height && holds(at + step));
}

export function pixelsOutside(picture: Picture, ground: Ground): number {
  const outside = outsideness(picture, ground);
  // JPEG smears an edge.
  const margin = picture.tolerance > 40 ? 2 : 0.25;
  return count(picture, (at) => outside[at] > margin && isPainted(picture, at));
}

const haveOneSize = (one: Picture, other: Picture) =>
  one.width === other.width && one.height === other.height;

/** Paint where the permitted rows leave none. */
export function pixelsAdded(picture: Picture, permitted: Picture): number {
  if (!haveOneSize(picture, permitted)) return 0;
  const faint = { ...permitted, tolerance: 8 };
  return count(
    picture,
    (at) => isPainted(picture, at) && !isNear(faint, at, (near) => isPainted(faint, near)),
  );
}

/** Permitted pixels that the picture lacks, or has in another colour. With `ground`, only those in the area count. */
export function pixelsLost(picture: Picture, permitted: Picture, ground?: Ground): number {
  if (!haveOneSize(picture, permitted)) return permitted.width * permitted.height;
  const outside = ground && outsideness(picture, ground);
  const tolerance = Math.max(picture.tolerance, permitted.tolerance);
  const isAlike = (at: number, near: number) =>
    [0, 1, 2].every(
      (band) => Math.abs(permitted.rgb[at * 3 + band] - picture.rgb[near * 3 + band]) <= tolerance,
    );
  const counts = (at: number) => (!outside || outside[at] < -2) && isPainted(permitted, at);
  return count(permitted, (at) => counts(at) && !isNear(picture, at, (near) => isAlike(at, near)));
}
