import { fromArrayBuffer, type GeoTIFFImage } from 'geotiff';
import { isKnownSrid } from '../../../geometry/crs/crs.js';
import type { Area } from '../../../geometry/model.js';
import { marginOf, type Sampling } from '../../../geometry/pixels/sampling.js';
import { boundsOfCentres, type Grid, locate } from '../../../geometry/pixels/view.js';
import { Refusal } from '../../refusal.js';

export interface GeoTiff {
  readonly image: GeoTIFFImage;
  readonly grid: Grid;
}

export const tags = {
  photometric: 262,
  colorMap: 320,
  extraSamples: 338,
  pixelScale: 33550,
  tiePoint: 33922,
  transformation: 34264,
  geoKeys: 34735,
  geoDoubles: 34736,
  geoText: 34737,
  noData: 42113,
} as const;

const pixelIsPoint = 2;

/** Reads the header of the first image. Refuses a file that does not say where on earth it lies. */
export async function openGeoTiff(file: Buffer): Promise<GeoTiff> {
  try {
    const bytes = file.buffer.slice(file.byteOffset, file.byteOffset + file.length) as ArrayBuffer;
    const image = await (await fromArrayBuffer(bytes)).getImage();
    return { image, grid: await gridOf(image) };
  } catch (cause) {
    const message =
      'The coverage cannot be cut to your area in this CRS or format: ask for GeoTIFF in EPSG:4326';
    throw new Refusal('LIMIT_UNENFORCEABLE', message, { cause });
  }
}

/** The values of a tag; none if it is absent. Text comes as its character codes. */
export async function valuesOf(image: GeoTIFFImage, tag: number): Promise<number[]> {
  const value: unknown = await image.getFileDirectory().loadValue(tag);
  if (value === undefined) return [];
  if (typeof value === 'string') return [...Buffer.from(value)];
  return typeof value === 'number' ? [value] : Array.from(value as ArrayLike<number>);
}

async function gridOf(image: GeoTIFFImage): Promise<Grid> {
  const keys: Readonly<Record<string, unknown>> = image.getGeoKeys() ?? {};
  const srid = Number(keys.GTModelTypeGeoKey === 2 ? keys.GeographicTypeGeoKey : keys.ProjectedCSTypeGeoKey);
  if (!isKnownSrid(srid)) throw new Error(`The file's CRS, ${srid}, has no definition`);
  const [xi = NaN, xj = NaN, x = NaN, yi = NaN, yj = NaN, y = NaN] = await affineOf(image);
  if (![xi, xj, x, yi, yj, y].every(Number.isFinite)) throw new Error('The file has no georeferencing');
  const half = keys.GTRasterTypeGeoKey === pixelIsPoint ? 0 : 0.5;
  return {
    srid,
    width: image.getWidth(),
    height: image.getHeight(),
    centreOf: (i, j) => [x + xi * (i + half) + xj * (j + half), y + yi * (i + half) + yj * (j + half)],
  };
}

/** The two rows of the matrix that takes column, row and 1 to x and y. */
async function affineOf(image: GeoTIFFImage): Promise<(number | undefined)[]> {
  const matrix = await valuesOf(image, tags.transformation);
  if (matrix.length > 0) return [0, 1, 3, 4, 5, 7].map((at) => matrix[at]);
  const [width = NaN, height = NaN] = await valuesOf(image, tags.pixelScale);
  const [i = NaN, j = NaN, , x = NaN, y = NaN] = await valuesOf(image, tags.tiePoint);
  return [width, 0, x - i * width, 0, -height, y + j * height];
}

/** True only if what feeds each cell is sure to be in the area. */
export function liesInside(grid: Grid, area: Area, sampling: Sampling): boolean {
  const bounds = boundsOfCentres(grid, marginOf(grid, area, sampling));
  return bounds.every(Number.isFinite) && locate({ srid: grid.srid, bounds }, area) === 'inside';
}
