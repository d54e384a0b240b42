import { expect, test } from 'vitest';
import { parseEcql } from '../../src/filter/ecql/parse.js';
import { printEcql } from '../../src/filter/ecql/print.js';
import { assume } from '../../src/filter/evaluate/assume.js';

const assumption = {
  values: new Map<string, bigint | string | null | undefined>([
    ['zone', 2n],
    ['name', "it's"],
    ['note', null],
    ['blob', undefined],
  ]),
  mayRead: (name) => name !== 'secret',
  now: 0,
};

test.each([
  ['zone = 2 AND depth > 5', 'depth > 5'],
  ['zone = 2 OR depth > 5', 'INCLUDE'],
  ['NOT (zone = 1 OR depth > 5)', 'NOT (depth > 5)'],
  ['zone < depth AND name <> other', `2 < depth AND 'it''s' <> other`],
  [`IN ('t.1') OR zone = 1`, `IN ('t.1')`],
  // What is in doubt counts against the feature, also under NOT.
  ['zone * 2 < depth', 'EXCLUDE'],
  ['note = other OR depth > 5', 'depth > 5'],
  ['NOT (blob = 1)', 'EXCLUDE'],
  ['zone < secret', 'EXCLUDE'],
  ['NOT (secret = 1 AND depth > 5)', 'NOT (depth > 5)'],
])('%s leaves %s', (ecql, rest) => {
  expect(printEcql(assume(parseEcql(ecql), assumption))).toBe(rest);
});
