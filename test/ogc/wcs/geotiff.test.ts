import { fromArrayBuffer, type TypedArray } from 'geotiff';
import { expect, test } from 'vitest';
import { parseArea } from '../../../src/geometry/areas/area.js';
import { maskGeoTiff } from '../../../src/ogc/wcs/geotiff/mask.js';
import { tags, valuesOf } from '../../../src/ogc/wcs/geotiff/read.js';
import { type Field, writeTiff } from '../../../src/ogc/wcs/geotiff/write.js';

const westernCell = parseArea('POLYGON((0 0,1 0,1 1,0 1,0 0))');
const asStored = { cells: { srid: 4326, across: [1, 0], down: [0, -1] }, kernel: 0 };
const keys = (srid: number): Field => ({
  tag: tags.geoKeys,
  type: 'short',
  values: [1, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, srid],
});
const placed: Field[] = [
  { tag: tags.pixelScale, type: 'double', values: [1, 1, 0] },
  { tag: tags.tiePoint, type: 'double', values: [0, 0, 0, 0, 1, 0] },
];

/** Two cells side by side. */
function twoCells(samples: TypedArray, fields: Field[]) {
  const bands = samples.length / 2;
  return writeTiff({
    width: 2,
    height: 1,
    bands,
    rowsPerStrip: 1,
    strips: [samples],
    compressed: false,
    fields,
  });
}

async function masked(samples: TypedArray, ...fields: Field[]) {
  const file = await maskGeoTiff(
    await twoCells(samples, [keys(4326), ...placed, ...fields]),
    westernCell,
    asStored,
    true,
  );
  const image = await (await fromArrayBuffer(new Uint8Array(file).buffer)).getImage();
  return { image, samples: (await image.readRasters({ interleave: true })).slice() };
}

test.each<[string, TypedArray, Field[], number[], number | null]>([
  ['bytes', Uint8Array.of(7, 9), [], [7, 0], 0],
  ['bytes in which zero is data', Uint8Array.of(0, 9), [], [0, 255], 255],
  ['signed integers', Int16Array.of(-7, 9), [], [-7, -32768], -32768],
  ['doubles', Float64Array.of(0.1, 9), [], [0.1, NaN], NaN],
  [
    'a file with its own value',
    Int32Array.of(7, 9),
    [{ tag: tags.noData, type: 'text', values: [...Buffer.from('-9999\0')] }],
    [7, -9999],
    -9999,
  ],
  [
    'an alpha band',
    Uint8Array.of(7, 255, 9, 255),
    [{ tag: tags.extraSamples, type: 'short', values: [2] }],
    [7, 255, 0, 0],
    null,
  ],
])('blanks %s', async (_what, samples, fields, expected, noData) => {
  const result = await masked(samples, ...fields);
  expect(result.samples.constructor).toBe(samples.constructor);
  expect([[...result.samples], result.image.getGDALNoData()]).toEqual([expected, noData]);
});

test('keeps a palette, and leaves statistics behind', async () => {
  const palette = Array.from({ length: 768 }, (_, at) => at);
  const statistics: Field = { tag: 42112, type: 'text', values: [...Buffer.from('<GDALMetadata/>\0')] };
  const { image } = await masked(
    Uint8Array.of(7, 9),
    { tag: tags.colorMap, type: 'short', values: palette },
    statistics,
  );
  expect([await valuesOf(image, tags.colorMap), await valuesOf(image, statistics.tag)]).toEqual([
    palette,
    [],
  ]);
});

test.each([
  ['no georeferencing', [keys(4326)]],
  ['a CRS of its own', [keys(32767), ...placed]],
])('refuses a file with %s', async (_what, fields) => {
  const file = await twoCells(Uint8Array.of(7, 9), fields);
  await expect(maskGeoTiff(file, westernCell, asStored, false)).rejects.toMatchObject({
    code: 'LIMIT_UNENFORCEABLE',
  });
});
