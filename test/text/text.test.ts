import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/text/decode.js';
import { replaceStream } from '../../src/text/replace-stream.js';

const sample = 'name: Città €';

test.each([
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16be', true],
  ['utf-16le', false],
  ['utf-16be', false],
  ['utf-32le', true],
])('reads %s (mark: %s), whatever is declared', (encoding, addBOM) => {
  expect(decodeText(iconv.encode(sample, encoding, { addBOM }), { charset: 'latin1' })).toBe(sample);
});

test('reads a legacy encoding that is declared', () => {
  const xml = `<?xml version="1.0" encoding="ISO-8859-1"?><a>${sample}</a>`;
  expect(decodeText(iconv.encode(xml, 'windows-1252'))).toBe(xml);
  expect(decodeText(iconv.encode(sample, 'windows-1252'), { charset: 'Windows-1252' })).toBe(sample);
});

test('does not guess at an undeclared one', () => {
  expect(() => decodeText(iconv.encode(`a\n${sample}`, 'windows-1252'))).toThrow(
    /not UTF-8.*line 2, column 11/,
  );
  expect(() => decodeText(Buffer.from('a'), { charset: 'klingon' })).toThrow(
    'Unknown character encoding "klingon"',
  );
});

test('replaces in a stream alike, however it is split', async () => {
  const parts = fc.array(fc.constantFrom('http://gs/a', 'http://gs', 'http:', 'é', '/a', ' '));
  const property = fc.asyncProperty(parts, fc.integer({ min: 1, max: 20 }), async (pieces, size) => {
    const bytes = Buffer.from(pieces.join(''));
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
    const replaced = Readable.from(chunks).pipe(replaceStream(new Map([['http://gs/a', 'ü$&']])));
    expect(await text(replaced)).toBe(pieces.join('').replaceAll('http://gs/a', () => 'ü$&'));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
