import { expect, test } from 'vitest';
import { bindFilter, bindRuleFilter, resolveAttribute, RuleFilterError } from '../../src/filter/bind.js';
import { bbox } from '../../src/filter/build.js';
import { parseEcql } from '../../src/filter/ecql/parse.js';
import { printEcql } from '../../src/filter/ecql/print.js';
import { layerWith } from './layers.js';

const detail = layerWith({
  geom: 'geometry',
  name: 'string',
  secret: 'string',
  'addr:street': 'string',
  'x:secret': 'string',
});
const binding = { detail, readable: (name) => name !== 'secret', axisOrder: 'xy' } as const;
const bound = (ecql, changes = {}) => printEcql(bindFilter(parseEcql(ecql), { ...binding, ...changes }));

test.each(['name', 'ws:name', 'gml:name', 'name[1]', ' zz:name[1] '])('reads "%s" as name', (spelling) => {
  expect(bound(`"${spelling}" = 1`)).toBe('name = 1');
});

test('keeps a colon that is part of the name, unless a hidden attribute follows it', () => {
  expect(resolveAttribute('addr:street', binding)?.name).toBe('addr:street');
  expect(resolveAttribute('x:secret', binding)).toBeUndefined();
});

const outcome = (ecql) => {
  try {
    return bound(ecql);
  } catch (error) {
    return `${error}`;
  }
};

test.each([
  'ATTR = 1',
  'ws:ATTR IS NULL',
  `"ATTR[1]" LIKE 'a%'`,
  '1 IN (2, ATTR)',
  'name BETWEEN 1 AND ATTR * 2',
  'strLength(strTrim(ATTR)) = 1',
  `property('ATTR') = 1`,
  'ATTR AFTER 2020-01-01T00:00:00Z',
  'BBOX(ATTR, 1, 2, 3, 4)',
  'DWITHIN(geom, buffer(ATTR, 1), 1, meters)',
  'ATTR EXISTS',
])('answers a hidden attribute like an unknown one in %s', (template) => {
  const hidden = outcome(template.replace('ATTR', 'secret'));
  expect(hidden).toMatch(/Illegal property name|^EXCLUDE$/);
  expect(hidden.replace('secret', 'absent')).toBe(outcome(template.replace('ATTR', 'absent')));
});

test.each([
  bbox(undefined, [1, 2, 3, 4]),
  ...['area(geometry()) > 1', 'boundedBy() IS NULL', 'BBOX(gml:boundedBy, 1, 2, 3, 4)'].map(parseEcql),
])('counts an implicit geometry as read (%#)', (filter) => {
  expect(printEcql(bindFilter(filter, binding))).toMatch(/\bgeom\b/);
  expect(() => bindFilter(filter, { ...binding, readable: (name) => name !== 'geom' })).toThrow(
    'no geometry',
  );
});

test.each([`name = env('a')`, 'property(name) = 1', `property(env('a')) = 1`])('refuses %s', (ecql) => {
  expect(() => bound(ecql)).toThrow('is not allowed');
});

test.each([
  ['INTERSECTS(geom, POINT(10 45))', 'xy', 4326, 'INTERSECTS(geom, SRID=4326;POINT(10 45))'],
  ['INTERSECTS(geom, POINT(45 10))', 'authority', 4326, 'INTERSECTS(geom, SRID=4326;POINT(10 45))'],
  ['INTERSECTS(geom, POINT(5 6))', 'authority', 32632, 'INTERSECTS(geom, SRID=32632;POINT(5 6))'],
  [
    'INTERSECTS(geom, SRID=4326;POINT(10 45))',
    'authority',
    32632,
    'INTERSECTS(geom, SRID=4326;POINT(10 45))',
  ],
  ['BBOX(geom, 44, 9, 45, 10)', 'authority', 4326, `BBOX(geom, 9, 44, 10, 45, 'EPSG:4326')`],
  ['WITHIN(POINT(10 45), geom)', 'xy', 4326, 'CONTAINS(geom, SRID=4326;POINT(10 45))'],
  [
    'WITHIN(geom, buffer(POINT(45 10), 1))',
    'authority',
    4326,
    `WITHIN(geom, setCRS(buffer(SRID=4326;POINT(10 45), 1), 'EPSG:4326'))`,
  ],
  ['distance(geom, SRID=4326;POINT(0 0)) < 1', 'xy', 3857, 'distance(geom, SRID=3857;POINT(0 0)) < 1'],
])('labels %s, read as %s on EPSG:%d', (ecql, axisOrder, srid, expected) => {
  expect(bound(ecql, { axisOrder, detail: { ...detail, srid } })).toBe(expected);
});

test('lets a rule read hidden attributes, and keeps its faults from clients', () => {
  expect(printEcql(bindRuleFilter(parseEcql('ws:secret = 1'), detail))).toBe('secret = 1');
  expect(() => bindRuleFilter(parseEcql('absent = 1'), detail)).toThrow(RuleFilterError);
});
