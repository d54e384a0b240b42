import { expect, test } from 'vitest';
import { bindRuleFilter } from '../../src/filter/bind.js';
import { parseEcql } from '../../src/filter/ecql/parse.js';
import { evaluate } from '../../src/filter/evaluate/evaluate.js';
import { layerWith } from './layers.js';

const row = {
  geom: { type: 'Point', coordinates: [10, 45] },
  name: 'Alpha_1',
  code: '06',
  zone: 3n,
  big: 9007199254740993n,
  depth: 2.5,
  open: true,
  day: { type: 'date', millis: Date.parse('2020-06-15') },
  nothing: null,
  long: 'a'.repeat(50_000),
};
const detail = layerWith(Object.fromEntries([...Object.keys(row), 'unread'].map((name) => [name, 'other'])));
const feature = { id: 't.1', values: new Map(Object.entries(row)) };

const cases = {
  true: [
    `zone = '3' AND zone = 3.0 AND depth > 2 AND open = 'true'`,
    'big > 9007199254740992',
    'nothing <> 1 AND NOT (nothing < 1) AND nothing NOT IN (1) AND nothing NOT BETWEEN 1 AND 2',
    `nothing NOT LIKE '%' AND name ILIKE 'a%A__' AND name LIKE 'Alpha\\_1'`,
    'unread = 1 OR zone * 2 = 6',
    `day = '2020-06-15' AND day < now() AND day DURING 2020-06-01T00:00:00Z/P1M`,
    'INTERSECTS(geom, SRID=3857;POLYGON((0 0, 2e6 0, 2e6 6e6, 0 6e6, 0 0)))',
    'DWITHIN(geom, POINT(10.0001 45), 100, meters)',
  ],
  false: [
    'nothing = 1',
    'unread = 1 AND zone = 4',
    `IN ('t.2')`,
    `long LIKE '%a%a%a%a%a%a%b'`,
    'BBOX(geom, 0, 0, 1, 1)',
  ],
  undefined: [
    'unread = 1',
    'NOT (unread = 1)',
    'zone / 2 = 1',
    'code = 6',
    `name < 'a'`,
    `name LIKE 'Alph\\__1'`,
    `zone = 'three'`,
    'nothing + 1 <> 2',
    `IN ('1')`,
    'day = 2020-06-15T12:00:00Z',
    'day DURING 2020-06-15T00:00:00Z/P1M',
    'DWITHIN(geom, POINT(11 45), 100, meters)',
    `dateFormat('yyyy', day) = '2020'`,
    `strMatches(name, '\\p{Alpha}+_1') = true`,
  ],
};

test.each(Object.entries(cases).flatMap(([truth, filters]) => filters.map((ecql) => [ecql, truth])))(
  '%s is %s',
  (ecql, truth) => {
    const filter = bindRuleFilter(parseEcql(ecql), detail);
    expect(String(evaluate(filter, feature, { srid: 4326, now: Date.parse('2024-01-01') }))).toBe(truth);
  },
);
