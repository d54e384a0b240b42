import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAclProperties } from '../../src/import/acl.js';
import { parseProperties } from '../../src/import/properties.js';
import { InputError } from '../../src/text/input-error.js';

const pairs = (text) => parseProperties(text).map(({ key, value }) => [key, value]);

test.each([
  ['a=b', [['a', 'b']]],
  [
    '  a  :  b c \r\nd e\rf',
    [
      ['a', 'b c '],
      ['d', 'e'],
      ['f', ''],
    ],
  ],
  ['# a=b\\\n! c\n\nd==e', [['d', '=e']]],
  ['a=b,\\\n    c,\\\r\n#d', [['a', 'b,c,#d']]],
  [
    'a=b\\\\\nc=d\\',
    [
      ['a', 'b\\'],
      ['c', 'd'],
    ],
  ],
  ['topp.a\\\\.b.r=A', [['topp.a\\.b.r', 'A']]],
  ['my\\ ws\\:\\=.\\u00e9=\\t', [['my ws:=.é', '\t']]],
])('reads %j', (text, expected) => expect(pairs(text)).toEqual(expected));

test('names the line of a broken escape', () => {
  expect(() => parseProperties('\na=\\u12')).toThrow(/hexadecimal.*line 2/);
});

test('reads back whatever is written with escapes', () => {
  const escape = (text) =>
    text.replace(/[^a-z]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const entries = fc.array(
    fc.tuple(fc.string({ unit: 'binary', minLength: 1 }), fc.string({ unit: 'binary' })),
  );
  const survives = fc.property(entries, (list) => {
    expect(pairs(list.map((entry) => entry.map(escape).join(' = \\\n  ')).join('\n'))).toEqual(list);
  });
  fc.assert(survives, { seed: 1 });
});

test('gives rules or an input error for any text', () => {
  const text = fc.string({ unit: fc.constantFrom(...'\\\\u0a.*r=:;/ #!\n\r', 'GET', 'mode'), maxLength: 40 });
  const isHandled = fc.property(text, fc.constantFrom('layers', 'rest', 'x'), (content, name) => {
    try {
      return readAclProperties(content, name) !== undefined;
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(isHandled, { seed: 1, numRuns: 3000 });
});
