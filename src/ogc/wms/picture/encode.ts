import { writeArrayBuffer } from 'geotiff';
import type { Sharp } from 'sharp';
import { isGeographic } from '../../../geometry/crs/crs.js';
import type { View } from '../../../geometry/model.js';
import type { PictureFormat } from '../formats.js';
import type { Background } from '../model.js';
import { openImage } from './images.js';
import type { Size } from './model.js';
import { encodeTile, isTileSized } from './png-tile.js';
import { isOpaque } from './raster.js';

/** The picture that a client expects. */
export interface Canvas extends Size {
  readonly format: PictureFormat;
  readonly background: Background;
  /** Georeferences a GeoTIFF. */
  readonly view?: View;
}

export interface Picture {
  readonly contentType: string;
  readonly body: Buffer;
}

// Maps are flat colours and thin lines, which dithering and slow searches do nothing for.
const pngOptions = { compressionLevel: 3 };
const paletteOptions = { ...pngOptions, palette: true, effort: 1, dither: 0 };
const jpegOptions = { quality: 85 };

export async function encode(
  pixels: Buffer,
  { format, width, height, background, view }: Canvas,
): Promise<Picture> {
  if (format.codec === 'png' && isTileSized({ width, height })) {
    const body = await encodeTile(
      { width, height, pixels },
      background.transparent,
      pngOptions.compressionLevel,
    );
    return { contentType: format.name, body };
  }
  const rgba = await openImage(pixels, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  const image = background.transparent ? rgba : rgba.removeAlpha();
  const as = async (encoder: Sharp, contentType = format.name): Promise<Picture> => ({
    contentType,
    body: await encoder.toBuffer(),
  });
  switch (format.codec) {
    case 'png':
      return as(image.png(pngOptions));
    case 'png8':
      return as(image.png(paletteOptions));
    case 'jpeg':
      return as(image.removeAlpha().jpeg(jpegOptions));
    case 'gif':
      return as(image.gif({ effort: 1, dither: 0 }));
    case 'jpeg-png':
    case 'jpeg-png8':
      if (isOpaque(pixels)) return as(image.removeAlpha().jpeg(jpegOptions), 'image/jpeg');
      return as(image.png(format.codec === 'jpeg-png' ? pngOptions : paletteOptions), 'image/png');
    case 'tiff':
    case 'geotiff':
      if (format.codec === 'tiff' || !view) return as(image.tiff({ compression: 'deflate' }));
      return { contentType: format.name, body: geoTiff(await image.raw().toBuffer(), view) };
  }
}

function geoTiff(samples: Buffer, { srid, bounds: [minX, minY, maxX, maxY], width, height }: View): Buffer {
  const bands = samples.length / (width * height);
  const crs = isGeographic(srid)
    ? { GTModelTypeGeoKey: 2, GeographicTypeGeoKey: srid }
    : { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: srid };
  const tags = {
    width,
    height,
    SamplesPerPixel: bands,
    BitsPerSample: Array<number>(bands).fill(8),
    PhotometricInterpretation: 2,
    ...(bands === 4 ? { ExtraSamples: [2] } : {}),
    ModelPixelScale: [(maxX - minX) / width, (maxY - minY) / height, 0],
    ModelTiepoint: [0, 0, 0, minX, maxY, 0],
    GTRasterTypeGeoKey: 1,
    ...crs,
  };
  return Buffer.from(
    writeArrayBuffer(new Uint8Array(samples.buffer, samples.byteOffset, samples.length), tags),
  );
}
