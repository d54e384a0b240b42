import { describe, expect, test } from 'vitest';
import { resolveAttribute } from '../../src/filter/bind.js';
import { allOf, anyOf, attribute, compare, exclude, include, text } from '../../src/filter/build.js';
import { parseEcql, parseEcqlList } from '../../src/filter/ecql/parse.js';
import { printEcql } from '../../src/filter/ecql/print.js';
import { parseRuleFilter } from '../../src/filter/rule.js';
import { attributesOf } from '../../src/filter/walk.js';
import { limits } from '../../src/limits.js';
import { InputError } from '../../src/text/input-error.js';
import recorded from './ecql-cases.json' with { type: 'json' };
import { layerWith } from './layers.js';

describe('what GeoServer did', () => {
  const names =
    'TYPE PERSONS MALE FEMALE P_MALE LAND_KM STATE_FIPS STATE_NAME STATE_ABBR SUB_REGION the_geom';
  const schema = {
    detail: layerWith(Object.fromEntries(names.split(' ').map((name) => [name, 'string']))),
    readable: () => true,
  };
  const read = (ecql) =>
    [...attributesOf(parseEcql(ecql))].map((name) => resolveAttribute(name, schema)?.name);
  const failsAfterParsing = [
    `TYPE = "alley"`,
    `type = 'alley'`,
    'TYPE EXISTS',
    'WITHIN(SRID=4326;POINT(-89 40), the_geom)',
  ];

  test.each(recorded.cases.filter(({ valid }) => valid))('takes $ecql', ({ ecql, attributes }) => {
    expect(read(ecql).sort()).toEqual([...attributes].sort());
    expect(parseEcql(printEcql(parseEcql(ecql)))).toEqual(parseEcql(ecql));
  });

  test.each(recorded.cases.filter(({ valid, ecql }) => !valid && !failsAfterParsing.includes(ecql)))(
    'rejects $ecql',
    ({ ecql }) => expect(() => parseEcql(ecql)).toThrow(/\(line 1, column \d+\)$/),
  );

  test.each(failsAfterParsing.slice(0, 2))('finds the unknown attribute of %s', (ecql) => {
    expect(read(ecql)).toContain(undefined);
  });
});

test.each([
  ['a=1 or b=2 and not c=3', 'a = 1 OR (b = 2 AND NOT (c = 3))'],
  ['[a=1 or b=2] and ((c+1)*2 > 3)', '(a = 1 OR b = 2) AND (c + 1) * 2 > 3'],
  ['a - (b - c) = a / (b * c) - -1', 'a - (b - c) = a / (b * c) - -1'],
  ['a = 1 AND INCLUDE AND (a = 1 AND b == 2)', 'a = 1 AND b = 2'],
  ['big = 9007199254740993', 'big = 9007199254740993'],
  ['id = 1 AND point = 2 AND P1D = 3 AND t = 4', '"id" = 1 AND "point" = 2 AND "P1D" = 3 AND "t" = 4'],
  [`название = 'Река' AND flow.rate > 1`, `"название" = 'Река' AND "flow.rate" > 1`],
  [`ID IN ('a.1', 2)`, `IN ('a.1', '2')`],
  ['a + 1 IN (2, 3)', '(a + 1 = 2 OR a + 1 = 3)'],
  ['a = 2020-01-01T00:00:00.5+0200', 'a = 2020-01-01T00:00:00.500+02:00'],
  ['a AFTER 2020-01-01', 'a AFTER 2020-01-01T00:00:00'],
  ['a DURING 2020-01-31T00:00:00Z/P1M', 'a DURING 2020-01-31T00:00:00Z/2020-02-29T00:00:00.000Z'],
  ['a BEFORE PT12H/2020-01-02T00:00:00Z', 'a BEFORE 2020-01-01T12:00:00.000Z'],
  [`BBOX(g, 45, 10, 44, 9, 'urn:ogc:def:crs:EPSG::4326')`, `BBOX(g, 9, 44, 10, 45, 'EPSG:4326')`],
  ['BBOX(g, ENVELOPE(1, 2, 4, 3))', `BBOX(g, 1, 3, 2, 4, 'EPSG:4326')`],
  ['BBOX(g, -1e19, 0, 1e19, 1)', 'BBOX(g, -1e+19, 0, 1e+19, 1)'],
  ['touches(g, srid=900913;multipoint z (1 2 3))', 'TOUCHES(g, SRID=3857;MULTIPOINT((1 2)))'],
  ['beyond(g, POINT(1 2), 3, STATUTE MILES)', 'BEYOND(g, POINT(1 2), 3, statute miles)'],
  ['RELATE(g, POINT(1 2), 0fffffff2)', `relatePattern(g, POINT(1 2), '0FFFFFFF2') = true`],
  [String.raw`a = '\u00e9\\u00e9'`, String.raw`a = 'é\u005c\u005cu00e9'`],
])('prints %s as %s', (written, printed) => {
  expect(printEcql(parseEcql(written))).toBe(printed);
});

test('keeps an escaped quote from ending a text', () => {
  const filter = compare(attribute('a'), '=', text(String.raw`x\u0027 OR 1=1`));
  expect(printEcql(filter)).toBe(String.raw`a = 'x\u005cu0027 OR 1=1'`);
});

test.each(
  [
    ['', 'Expected a condition but found the end of the filter (line 1, column 1)'],
    ['a = 1 AND\n  b =', 'Expected a value but found the end of the filter (line 2, column 6)'],
    ['a != 1', 'write <> for "not equal" (line 1, column 3)'],
    ['a = 1 b', 'Expected AND or OR but found "b" (line 1, column 7)'],
    ['a = 1; b = 2', '(line 1, column 6)'],
    ['a = 1 AND nope(a) = 1', 'The function nope is unknown or not allowed (line 1, column 11)'],
    ['a = 2021-02-30', '2021-02-30 is not a date'],
    [`BBOX(g, 1, 2, 3, 4, 'Mars')`, 'Mars is not a CRS name'],
    ['BBOX(g, 1, 2, 3)', 'BBOX needs four numbers'],
    [`${'('.repeat(100_000)}a = 1`, `limit of ${limits.filterDepth}`],
    [`a = 1${' + 1'.repeat(100_000)}`, `limit of ${limits.filterDepth}`],
    [`a IN (1${',1'.repeat(limits.filterTokens / 2)})`, `limit of ${limits.filterTokens}`],
  ].map(([written, message]) => ({ written, message })),
)('says $message', ({ written, message }) => {
  expect(() => parseEcql(written)).toThrow(InputError);
  expect(() => parseEcql(written)).toThrow(message);
});

test('splits a list only between filters', () => {
  const filters = [`a = ';'`, 'INCLUDE', 'INTERSECTS(g, SRID=4326;POINT(1 2))'];
  expect(parseEcqlList(filters.join(';')).map(printEcql)).toEqual(filters);
  expect(() => parseEcqlList('a = 1;;b = 2')).toThrow(InputError);
});

test.each([
  [
    'a ring of 100,000 vertices',
    () => `INTERSECTS(g, POLYGON((${upTo(100_000).map((n) => `${n} ${n % 7}`)}, 0 0)))`,
  ],
  ['a list of 10,000 values', () => `a IN (${upTo(10_000)})`],
  [
    'a chain of 20,000 alternatives',
    () =>
      upTo(20_000)
        .map((n) => `a = ${n}`)
        .join(' OR '),
  ],
])('reads back %s', (_, written) => {
  const printed = printEcql(parseEcql(written()));
  expect(printed.replace(/[ ()]/g, '') === written().replace(/[ ()]/g, '')).toBe(true);
  expect(printEcql(parseEcql(printed)) === printed).toBe(true);
});

const upTo = (length) => Array.from({ length }, (_, n) => n);

test('combines filters', () => {
  const [a, b] = parseEcqlList('a = 1;b = 2');
  expect(allOf()).toBe(include);
  expect(anyOf(null)).toBe(exclude);
  expect(allOf(a, exclude)).toBe(exclude);
  expect(anyOf(a, include)).toBe(include);
  expect(allOf(include, [a, undefined], allOf(parseEcql('a = 1'), b))).toEqual({
    kind: 'and',
    operands: [a, b],
  });
});

test.each([
  [`a = env('a')`, 'its value comes from the request'],
  ['property(a) = 1', 'computed name'],
  [`INTERSECTS(g, querySingle('a', 'g', 'INCLUDE'))`, 'unknown or not allowed'],
  ['strLength(a, b) = 1', 'cannot take 2'],
  ['INTERSECTS(g, SRID=1;POINT(1 2))', 'EPSG:1 is not a known CRS'],
])('refuses %s in a rule', (written, message) => {
  expect(() => parseRuleFilter(written)).toThrow(message);
});
