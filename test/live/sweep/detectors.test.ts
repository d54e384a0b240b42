import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writeZip } from '../../../src/ogc/output/zip.js';
import { Reply } from '../support/call.js';
import { countsChanged, factsLost } from './compare.js';
import { contentsOf, refusalOf } from '../support/contents.js';
import { hiddenRowsOf, leaksInExtents, leaksInShapes, leaksInText } from './detectors.js';
import { limits } from './limits.js';
import { pictureOf, pixelsAdded, pixelsLost, pixelsOutside } from './pictures.js';

const answer = (body: string | Buffer, headers = {}, status = 200) =>
  contentsOf(new Reply(status, { 'cache-control': 'private', ...headers }, Buffer.from(body)));
const detectorsOf = (leaks) => leaks.map(({ detector }) => detector);

const hiddenRows = hiddenRowsOf(new Set(['ROWMARK_demo_parcels_01']));
const search = (contents, limit = limits.combined, asked = '') =>
  detectorsOf(leaksInText(contents, { limit, hiddenRows, asked, upstream: '127.0.0.1:8080' }));
const marker = 'ROWMARK_demo_parcels_09';

test.each([
  ['a visible row', 'parcels.1 ROWMARK_demo_parcels_01', []],
  ['the marker of a hidden row', marker, ['hidden row']],
  ['the id of a hidden row', '<a fid="parcels.9"/>', ['hidden row']],
  ['a hidden value of a visible row', 'HUSHMARK_demo_parcels_01', ['hidden value']],
  ['the name of a hidden attribute', '<demo:owner/>', ['hidden name']],
  ['a style that is not allowed', 'parcels_labels', ['hidden name']],
  ['a filter in a link', '?cql_filter=x%27RULEMARK%27', ['rule text']],
  ['an area escaped twice', '11%252E27319', ['rule text']],
  ['an address', 'http%3A%2F%2F127.0.0.1%3A8080', ['upstream address']],
])('%s', (_, text, found) => {
  expect(search(answer(text))).toEqual(found);
});

test.each([
  ['demo__dem', ['hidden name']],
  ['xmlns:other="x"', ['hidden name']],
  ['demo:roads in parcels_plain, and other things', []],
])('with layers denied, %s', (text, found) => {
  expect(search(answer(text), limits.denied)).toEqual(found);
});

test('what the client wrote may be repeated', () => {
  expect(search(answer('No attribute owner'), limits.combined, 'sortBy=owner')).toEqual([]);
});

test('an answer that a shared cache may keep', () => {
  expect(search(answer('', { 'cache-control': 'max-age=3600' }))).toEqual(['shared cache']);
});

const zipped = (name: string, content: string | Buffer) =>
  writeZip([{ name, content: Buffer.from(content) }]);
const pdf = Buffer.concat([
  Buffer.from('%PDF-1.4 /FlateDecode stream\n'),
  deflateSync(`(${marker})`),
  Buffer.from('endstream'),
]);

test.each([
  ['a header', async () => answer('', { 'content-disposition': marker })],
  ['an archive in an archive', async () => answer(await zipped('a.zip', await zipped('a.txt', marker)))],
  ['the name of an entry', async () => answer(await zipped(marker, ''))],
  ['a PDF stream', async () => answer(pdf)],
  [
    'a MIME part',
    async () =>
      answer(`--b\r\nEncoding: base64\r\n\r\n${btoa(marker)}\r\n--b--`, {
        'content-type': 'multipart/related; boundary=b',
      }),
  ],
])('a marker is found in %s', async (_, make) => {
  expect(search(await make())).toEqual(['hidden row']);
});

function shapefile(x: number, y: number): Buffer {
  const bytes = Buffer.alloc(128);
  bytes.writeInt32BE(10, 104);
  bytes.writeInt32LE(1, 108);
  bytes.writeDoubleLE(x, 112);
  bytes.writeDoubleLE(y, 120);
  return bytes;
}

test.each([
  ['GML', (x, y) => `<gml:posList>${y} ${x}</gml:posList>`],
  ['KML', (x, y) => `<coordinates>${x},${y},0</coordinates>`],
  ['GeoRSS', (x, y) => `<georss:point>${y} ${x}</georss:point>`],
  ['GeoJSON', (x, y) => `{"coordinates":[[${x},${y}]]}`],
  ['WKT', (x, y) => `"LINESTRING (${x} ${y})"`],
  ['a shapefile', (x, y) => zipped('a.shp', shapefile(x, y))],
])('a vertex outside a clip is found in %s', async (_, write) => {
  const found = async (x, y) => detectorsOf(leaksInShapes(answer(await write(x, y)), limits.clip));
  expect(await found(10.5, 45.5)).toEqual([]);
  expect(await found(600_000, 5_050_000)).toEqual([]);
  expect(await found(11.35, 45.9)).toEqual(['shape']);
  expect(await found(520_000, 4_910_000)).toEqual(['shape']);
});

test.each([
  '{"bbox":[9,45,11,46]}',
  '<gml:boundedBy><gml:lowerCorner>45 9</gml:lowerCorner></gml:boundedBy>',
])('the box %s shows uncut shapes', (text) => {
  expect(detectorsOf(leaksInShapes(answer(text), limits.clip))).toEqual(['shape']);
  expect(leaksInShapes(answer(text), limits.intersect)).toEqual([]);
});

test('an extent beyond the area', () => {
  const found = (west) =>
    leaksInExtents(answer(`<LatLonBoundingBox minx="${west}" miny="45" maxx="12" maxy="46"/>`), limits.clip);
  expect([found(10), found(9)].map(detectorsOf)).toEqual([[], ['extent']]);
});

test('pictures', async () => {
  const dotted = async (...dots: [number, number, string?][]) => {
    const squares = dots.map(
      ([x, y, fill = 'red']) => `<rect x="${x}" y="${y}" width="1" height="1" fill="${fill}"/>`,
    );
    return pictureOf(
      answer(
        await sharp(Buffer.from(`<svg width="40" height="30">${squares.join('')}</svg>`))
          .png()
          .toBuffer(),
      ),
    );
  };
  const [inside, both] = [await dotted([15, 15]), await dotted([15, 15], [9, 15])];
  expect([inside, both].map((picture) => pixelsOutside(picture, [9, 44, 13, 47]))).toEqual([0, 1]);
  expect([pixelsAdded(both, inside), pixelsAdded(inside, both)]).toEqual([1, 0]);
  expect([pixelsLost(both, inside), pixelsLost(inside, both)]).toEqual([0, 1]);
  expect(pixelsLost(await dotted([15, 15, 'blue']), inside)).toBe(1);
});

test("an answer is compared with GeoServer's", () => {
  const permitted = answer('numberMatched="2" parcels.1 parcels.3 HUSHMARK_demo_parcels_01');
  const given = answer('numberMatched="10" parcels.1');
  expect(factsLost(given, permitted, limits.attributes)).toEqual(['parcels.3']);
  expect(countsChanged(given, permitted)).toEqual(['numberMatched 10 for 2']);
});

test('an exception is a refusal, whatever its status', () => {
  expect(
    refusalOf(answer('<ServiceExceptionReport><ServiceException code="x"> No </ServiceException>')),
  ).toBe('No');
  expect(refusalOf(answer('{"description":"No"}', {}, 404))).toBe('No');
  expect(refusalOf(answer('<a/>'))).toBeUndefined();
});
