import { inflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { areaOf, clippedTo, getFeature, hiding, refusalIn } from './support.js';

const live = useLive(import.meta.url);

/** Reads an archive by its central directory, as unzip does. */
function unzip(zip: Buffer) {
  const files = new Map<string, string>();
  for (let at = zip.readUInt32LE(zip.length - 6); files.size < zip.readUInt16LE(zip.length - 12);) {
    const [nameLength, entry] = [zip.readUInt16LE(at + 28), zip.readUInt32LE(at + 42)];
    const data = entry + 30 + zip.readUInt16LE(entry + 26) + zip.readUInt16LE(entry + 28);
    const content = inflateRawSync(zip.subarray(data, data + zip.readUInt32LE(at + 20)));
    files.set(zip.toString('utf8', at + 46, at + 46 + nameLength), content.toString('latin1'));
    at += 46 + nameLength + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  return files;
}

const wellLimits = { ...hiding('demo:wells', 'owner'), cqlFilterRead: 'zone = 1', ...clippedTo(boxes.field) };
const permittedWells = [1, 3, 5].map((id) => `ROWMARK_demo_wells_0${id}`);

test('a zipped shapefile holds the permitted rows and columns, and no dump of the request', async () => {
  await live.setRules(allow('demo:wells', wellLimits));
  const reply = await live.fetch(
    '/wfs',
    getFeature('demo:wells', {
      outputFormat: 'shape-zip',
      format_options: 'filename:mine.zip;charset:UTF-8',
    }),
  );
  const files = unzip(reply.body);
  expect([...files.keys()].sort()).toEqual(
    ['cst', 'dbf', 'prj', 'shp', 'shx'].map((type) => `wells.${type}`),
  );
  expect(files.get('wells.dbf')?.match(/[A-Z]+MARK\w+/g)).toEqual(permittedWells);
  expect(files.get('wells.cst')).toBe('UTF-8');
  expect(reply.headers['content-disposition']).toContain('mine.zip');
});

test('KML holds the permitted rows and columns', async () => {
  await live.setRules(allow('demo:wells', wellLimits));
  const { text } = await live.fetch(
    '/wfs',
    getFeature('demo:wells', { outputFormat: 'application/vnd.google-earth.kml xml' }),
  );
  expect(text.match(/[A-Z]+MARK\w+/g)).toEqual(permittedWells);
  expect(text).not.toContain('owner');
});

test.each([
  { outputFormat: 'SHAPE-ZIP', limits: clippedTo(boxes.field), reason: 'cut to your area' },
  { outputFormat: 'KML', limits: hiding('demo:permits', 'owner'), reason: 'limited to your attributes' },
  { outputFormat: 'OGR-TAB', limits: { allowedArea: areaOf(boxes.field) }, reason: 'cannot be limited' },
  { outputFormat: 'text/javascript', limits: undefined, reason: 'not served' },
])('$outputFormat is refused where it $reason', async ({ outputFormat, limits, reason }) => {
  await live.setRules(allow('demo:permits', limits));
  const refusal = refusalIn(await live.fetch('/wfs', getFeature('demo:permits', { outputFormat })));
  expect(refusal).toMatchObject({ locator: 'outputFormat', text: expect.stringContaining(reason) });
});

test.each(['semicolon', 'tab', 'space', '|', '-'])(
  'CSV is stripped and cut with the separator %s',
  async (separator) => {
    await live.setRules(
      allow('demo:permits', { ...hiding('demo:permits', 'owner'), ...clippedTo(boxes.field) }),
    );
    const { text } = await live.fetch(
      '/wfs',
      getFeature('demo:permits', { outputFormat: 'csv', format_options: `csvSeparator:${separator}` }),
    );
    expect(text.match(/[A-Z]+MARK/g)).toEqual(['ROWMARK', 'ROWMARK', 'ROWMARK']);
    expect(text).not.toContain('12.2');
  },
);
