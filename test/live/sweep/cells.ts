import { rasterOf } from '../wcs/support.js';
import { distanceToArea, lonLatOf } from './area.js';
import type { Contents } from '../support/contents.js';

export const isGeoTiff = ({ parts }: Contents) =>
  parts.some(({ bytes }) => /^(II\*|MM\0\*)/.test(bytes.toString('latin1', 0, 4)));

/** The cells of a coverage that hold data, or `undefined` if it is no GeoTIFF. */
export async function cellsOf(contents: Contents) {
  const raster = isGeoTiff(contents) ? await rasterOf(contents.reply).catch(() => undefined) : undefined;
  return raster?.cells
    .filter(({ values }) =>
      values.some((value) => value !== 0 && value !== raster.noData && !Number.isNaN(value)),
    )
    .map(({ centre: [x, y], values }) => ({
      outside: distanceToArea(lonLatOf(x, y)),
      text: `${x.toFixed(3)} ${y.toFixed(3)}: ${values.slice(0, 3).join()}`,
    }));
}
