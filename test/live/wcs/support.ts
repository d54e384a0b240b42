import { fromArrayBuffer } from 'geotiff';
import { openGeoTiff } from '../../../src/ogc/wcs/geotiff/read.js';
import { splitMessage } from '../../../src/ogc/wcs/get-coverage/multipart.js';
import type { Reply } from '../support/index.js';

/** The GeoTIFF of an answer, bare or multipart. */
export async function rasterOf({ body, contentType }: Pick<Reply, 'body' | 'contentType'>) {
  const { file } = splitMessage(body, contentType);
  const image = await (await fromArrayBuffer(new Uint8Array(file).buffer)).getImage();
  const samples = await image.readRasters({ interleave: true });
  const { grid } = await openGeoTiff(file);
  const bands = image.getSamplesPerPixel();
  const cells = Array.from({ length: grid.width * grid.height }, (_, at) => ({
    centre: grid.centreOf(at % grid.width, Math.floor(at / grid.width)),
    values: [...samples.subarray(at * bands, (at + 1) * bands)],
  }));
  return { srid: grid.srid, type: samples.constructor.name, noData: image.getGDALNoData(), cells };
}
