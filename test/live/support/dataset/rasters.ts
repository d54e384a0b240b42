import { writeArrayBuffer } from 'geotiff';

type Box = readonly [number, number, number, number];

export interface RasterLayer {
  readonly id: string;
  readonly store: 'GeoTIFF' | 'ImageMosaic';
  /** By file name. */
  readonly files: () => Record<string, Buffer>;
}

interface Grid {
  readonly srid: number;
  readonly box: Box;
  readonly width: number;
  readonly height: number;
}

const lonLat: Grid = { srid: 4326, box: [9, 44, 13, 47], width: 80, height: 60 };
const utm: Grid = { srid: 32632, box: [500_000, 4_900_000, 800_000, 5_200_000], width: 60, height: 60 };

/** The value of `demo:dem` at a cell, counted from the top left. */
const demValue = (column: number, row: number) => 100.5 + column * 10 + row / 4;

export const rasterLayers: readonly RasterLayer[] = [
  { id: 'demo:ortho', store: 'GeoTIFF', files: () => ({ 'ortho.tif': rgb(lonLat) }) },
  { id: 'demo:ortho_utm', store: 'GeoTIFF', files: () => ({ 'ortho_utm.tif': rgb(utm) }) },
  { id: 'demo:dem', store: 'GeoTIFF', files: () => ({ 'dem.tif': elevation(lonLat) }) },
  {
    id: 'demo:scenes',
    store: 'ImageMosaic',
    files: () => ({
      'west.tif': rgb({ ...lonLat, box: [9, 44, 11, 47], width: 40 }),
      'east.tif': rgb({ ...lonLat, box: [11, 44, 13, 47], width: 40 }),
    }),
  },
];

/** A chessboard of ten-pixel squares, none of them white or black. */
function rgb(grid: Grid): Buffer {
  const pixels = new Uint8Array(grid.width * grid.height * 3);
  for (let at = 0; at < grid.width * grid.height; at++) {
    const x = Math.floor((at % grid.width) / 10);
    const y = Math.floor(at / grid.width / 10);
    pixels.set([40 + x * 25, 60 + y * 30, (x + y) % 2 ? 200 : 90], at * 3);
  }
  return geoTiff(pixels, grid);
}

function elevation(grid: Grid): Buffer {
  const values = Float32Array.from({ length: grid.width * grid.height }, (_, at) =>
    demValue(at % grid.width, Math.floor(at / grid.width)),
  );
  return geoTiff(values, grid);
}

/** Bytes are red, green and blue; floats are one band. */
export function geoTiff(values: Uint8Array | Float32Array, { srid, box, width, height }: Grid): Buffer {
  const tags =
    values instanceof Uint8Array
      ? { PhotometricInterpretation: 2, BitsPerSample: [8, 8, 8] }
      : { PhotometricInterpretation: 1, BitsPerSample: [32] };
  const [west, south, east, north] = box;
  const crs =
    srid === 4326
      ? { GTModelTypeGeoKey: 2, GeographicTypeGeoKey: srid }
      : { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: srid };
  return Buffer.from(
    writeArrayBuffer(values, {
      width,
      height,
      ModelPixelScale: [(east - west) / width, (north - south) / height, 0],
      ModelTiepoint: [0, 0, 0, west, north, 0],
      GTRasterTypeGeoKey: 1,
      ...crs,
      ...tags,
    }),
  );
}
