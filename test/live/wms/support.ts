import proj4 from 'proj4';
import sharp from 'sharp';
import { expect } from 'vitest';
import type { LayerDetails } from '../../../src/policy/model.js';
import { boxWkt, type Reply } from '../support/index.js';

export type Box = readonly [number, number, number, number];
export type Query = Record<string, string | number | boolean | undefined>;

export const catalogs = ['rest', 'ogc'] as const;

export const map = (params: Query): Query => ({
  service: 'WMS',
  version: '1.1.1',
  request: 'GetMap',
  srs: 'EPSG:4326',
  bbox: '9,44,13,47',
  width: 160,
  height: 120,
  format: 'image/png',
  transparent: true,
  ...params,
});

export const infoFormats = [
  'text/plain',
  'text/html',
  'application/json',
  'application/vnd.ogc.gml',
  'text/xml; subtype=gml/3.1.1',
];

/** A click at a longitude and latitude of a map with 100 pixels to the degree. */
export const click = (layers: string, [lon, lat]: number[], params: Query = {}) => ({
  params: map({
    request: 'GetFeatureInfo',
    width: 400,
    height: 300,
    layers,
    query_layers: layers,
    x: Math.floor((lon - 9) * 100),
    y: Math.floor((47 - lat) * 100),
    info_format: 'application/json',
    feature_count: 50,
    ...params,
  }),
});

/** Layer details that show the listed attributes alone. */
export const showing = (...names: string[]): LayerDetails => ({
  attributes: names.map((name) => ({ name, access: 'READONLY' })),
});

export const meets = (geometry: string, box: Box) => `INTERSECTS(${geometry}, SRID=4326;${boxWkt(box)})`;

export async function pixelsOf(reply: Reply) {
  expect(reply.contentType, reply.text.slice(0, 600)).toMatch(/^image\//);
  const { data, info } = await sharp(reply.body)
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (x: number, y: number) => [
    ...data.subarray((y * info.width + x) * 4, (y * info.width + x + 1) * 4),
  ];
  return { width: info.width, height: info.height, data, at };
}

export function expectSameBytes(actual: Reply, expected: Reply) {
  expect(expected.contentType, expected.text.slice(0, 600)).not.toMatch(/se_xml/);
  expect(actual.contentType, actual.text.slice(0, 600)).toBe(expected.contentType);
  expect(actual.body.equals(expected.body), 'the bodies differ').toBe(true);
}

export async function expectBlank(reply: Reply) {
  const { data } = await pixelsOf(reply);
  expect(data.filter((value, index) => index % 4 === 3 && value > 0)).toHaveLength(0);
}

export function exceptionOf(reply: Reply) {
  const [, attributes = '', message = ''] = /<ServiceException( [^>]*)?>([^<]*)/.exec(reply.text) ?? [];
  return {
    status: reply.status,
    code: /code="([^"]*)"/.exec(attributes)?.[1],
    locator: /locator="([^"]*)"/.exec(attributes)?.[1],
    message: message.trim(),
  };
}

const projections: Record<string, string> = { 'EPSG:32632': '+proj=utm +zone=32 +datum=WGS84' };

export interface PendingArea {
  readonly srs?: string;
  readonly bbox?: string;
  readonly angle?: number;
}

export interface MaskCheck extends PendingArea {
  readonly boxes: readonly Box[];
  readonly background?: readonly number[];
  readonly tolerance?: number;
}

/** Within the boxes the picture is the oracle's, and outside them it is background. Fails if that proves nothing. */
export async function expectMasked(actual: Reply, oracle: Reply, check: MaskCheck) {
  const { srs = 'EPSG:4326', bbox = '9,44,13,47', angle = 0, boxes, background, tolerance = 0 } = check;
  const [shown, whole] = [await pixelsOf(actual), await pixelsOf(oracle)];
  expect([shown.width, shown.height]).toEqual([whole.width, whole.height]);
  const [minX, minY, maxX, maxY] = bbox.split(',').map(Number);
  const toLonLat = proj4(projections[srs] ?? srs, 'EPSG:4326');
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const isInside = (column: number, row: number) => {
    const [dx, dy] = [column - shown.width / 2, row - shown.height / 2];
    const [x, y] = [(dx * cos + dy * sin) / shown.width + 0.5, (dy * cos - dx * sin) / shown.height + 0.5];
    const [lon, lat] = toLonLat.forward([minX + x * (maxX - minX), maxY - y * (maxY - minY)]);
    return boxes.some(([west, south, east, north]) => lon > west && lon < east && lat > south && lat < north);
  };
  const differs = (a: readonly number[], b: readonly number[]) =>
    a.some((value, index) => Math.abs(value - b[index]) > tolerance);
  const isMark = (pixel: number[]) => (background ? differs(pixel, background) : pixel[3] > 0);
  const margin = angle === 0 ? 0.1 : 1;
  const counts = { leaked: 0, wrong: 0, kept: 0 };
  for (let row = 0; row < shown.height; row++) {
    for (let column = 0; column < shown.width; column++) {
      const around = [-margin, margin].flatMap((dx) =>
        [-margin, margin].map((dy) => isInside(column + 0.5 + dx, row + 0.5 + dy)),
      );
      const [pixel, expected] = [shown.at(column, row), whole.at(column, row)];
      if (!around.includes(true) && isMark(pixel)) counts.leaked++;
      if (around.includes(false) || !(isMark(pixel) || isMark(expected))) continue;
      if (differs(pixel, expected)) counts.wrong++;
      else counts.kept++;
    }
  }
  expect(counts).toMatchObject({ leaked: 0, wrong: 0 });
  expect(counts.kept).toBeGreaterThan(0);
}
