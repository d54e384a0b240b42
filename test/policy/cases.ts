import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { parseEcql } from '../../src/filter/ecql/parse.js';
import { printEcql } from '../../src/filter/ecql/print.js';
import { covers } from './builders.js';

export const { cases } = JSON.parse(
  readFileSync(new URL('fixtures/decision-cases.json', import.meta.url), 'utf8'),
);

const alternatives = (text) => {
  const filter = parseEcql(text);
  return filter.kind === 'or' ? filter.operands.map((operand) => printEcql(operand)) : [printEcql(filter)];
};

/** Compares an answer of `POST /api/decisions` with what a case expects. */
export function expectDecision(actual, expected) {
  for (const [key, value] of Object.entries(expected)) {
    if (value !== null && key.startsWith('cqlFilter')) {
      expect(alternatives(actual[key]).sort(), key).toEqual([...new Set(value.flatMap(alternatives))].sort());
    } else if (value !== null && (key === 'area' || key === 'clipArea')) {
      const points = [...value.inside, ...value.outside];
      expect(
        points.filter((point) => covers(actual[key], point)),
        key,
      ).toEqual(value.inside);
      expect(actual[key].coordinates.length > 0, key).toBe(value.inside.length > 0);
    } else {
      expect(actual[key], key).toEqual(value);
    }
  }
}
