import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatNumber, parseWkt, printWkt, readWkt } from '../../src/geometry/wkt.js';
import { InputError } from '../../src/text/input-error.js';
import { seeded } from './support.js';

test.each([
  ['point ( 1.50  -2e1 )', 'POINT(1.5 -20)'],
  ['\uFEFF srid = 3857 ;\r\nPoint Z(1 2 3)', 'SRID=3857;POINT(1 2 3)'],
  ['POINTM(1 2 3)', 'POINT(1 2)'],
  ['POINT ZM (1 2 3 4)', 'POINT(1 2 3)'],
  ['MULTIPOINT(1 2, (3 4), EMPTY)', 'MULTIPOINT((1 2), (3 4))'],
  ['MULTILINESTRING((0 0,1 1),(2 2,3 3))', 'MULTILINESTRING((0 0, 1 1), (2 2, 3 3))'],
  ['MULTIPOLYGON(((0 0,1 0,1 1,0 0)),EMPTY)', 'MULTIPOLYGON(((0 0, 1 0, 1 1, 0 0)))'],
  ['polygon empty', 'POLYGON EMPTY'],
  [
    'GEOMETRYCOLLECTION(POINT EMPTY,LINESTRING(.5 1.,+2 3))',
    'GEOMETRYCOLLECTION(POINT EMPTY, LINESTRING(0.5 1, 2 3))',
  ],
])('reads %j', (text, printed) => {
  const { geometry, srid } = parseWkt(text);
  expect(printWkt(geometry, srid)).toBe(printed);
});

test.each([
  ['CIRCLE(1 2)', 'Expected a geometry type, such as POLYGON (line 1, column 1)'],
  ['POINT(1\n x)', 'Expected a number (line 2, column 2)'],
  ['POINT(1.2.3)', 'one decimal point'],
  ['POINT(1e999 0)', 'too large'],
  ['POLYGON((0 0,1 0,1 1,0 1))', 'A ring must end where it starts (line 1, column 9)'],
  ['POLYGON((0 0,1 0,0 0))', 'at least 4 points'],
  ['POINT(1 2) OR 1=1', 'Unexpected text'],
  ['GEOMETRYCOLLECTION('.repeat(50), 'nest more than'],
])('refuses %j', (text, message) => {
  expect(() => parseWkt(text)).toThrow(message);
});

test('reads a literal inside a longer text', () => {
  expect(readWkt('f(a, SRID=4326;POINT(1 2)) AND b', 5)).toEqual({
    srid: 4326,
    geometry: { type: 'Point', coordinates: [1, 2] },
    end: 25,
  });
});

test('takes a million vertices and no more', () => {
  const line = (vertices: number) => `LINESTRING(${'1 2,'.repeat(vertices - 1)}3 4)`;
  expect(parseWkt(line(1_000_000)).geometry.type).toBe('LineString');
  expect(() => parseWkt(line(1_000_001))).toThrow('at most 1000000 vertices');
}, 30_000);

test('prints every number exactly, and with no exponent', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      expect(formatNumber(value)).toMatch(/^-?\d+(\.\d+)?$/);
      expect(Number(formatNumber(value)) === value).toBe(true);
    }),
    seeded,
  );
});

test('gives a value or an InputError for any damage to a text', () => {
  const text = 'SRID=4326;GEOMETRYCOLLECTION(MULTIPOLYGON Z(((0 0 1,1 0 1,1 1 1,0 0 1))),MULTIPOINT(1 2))';
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(5), fc.string({ maxLength: 3 }), (at, cut, added) => {
      try {
        const { geometry } = parseWkt(text.slice(0, at) + added + text.slice(at + cut));
        expect(parseWkt(printWkt(geometry)).geometry).toEqual(geometry);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { ...seeded, numRuns: 1000 },
  );
});
