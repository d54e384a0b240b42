import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allOf, anyOf, attribute, idFilter, not, text } from '../../src/filter/build.js';
import { parseEcql } from '../../src/filter/ecql/parse.js';
import { printEcql } from '../../src/filter/ecql/print.js';
import { parseFilterList } from '../../src/filter/xml/read.js';
import { writeFilter } from '../../src/filter/xml/write.js';
import { InputError } from '../../src/text/input-error.js';
import recorded from './ecql-cases.json' with { type: 'json' };

const options = { seed: 20, numRuns: 300 };

const glued = (...parts) =>
  fc.array(fc.constantFrom(...parts), { maxLength: 6 }).map((list) => list.join(''));
const anyText = glued(
  'a',
  ' ',
  "'",
  '"',
  '\\',
  'u0027',
  ';',
  ')',
  '%',
  '<',
  '&',
  ']]>',
  '\n',
  'é',
  '道',
  '😀',
  ' OR ',
);
const name = glued('a', 'in', 'P', '1', 'D', '.', ':', '_', 'é', 'T', 'point', 'NOT', "'", '\\u').filter(
  Boolean,
);
const coordinate = fc.double({ min: -1e7, max: 1e7, noNaN: true }).map((value) => value + 0);
const position = fc.tuple(coordinate, coordinate);
const geometry = fc.record({
  kind: fc.constant('geometry'),
  srid: fc.constantFrom(4326, 3857),
  geometry: fc.oneof(
    position.map((coordinates) => ({ type: 'Point', coordinates })),
    fc
      .array(position, { minLength: 3, maxLength: 5 })
      .map((ring) => ({ type: 'MultiPolygon', coordinates: [[[...ring, ring[0]]]] })),
  ),
});
const node = (kind, fields) =>
  fc.record({ kind: fc.constant(kind), ...fields }).map((record) => ({ ...record }));

/** Filters made of the given values and of what every encoding has. */
function filtersOf(values, more = () => []) {
  const subject = name.map(attribute);
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(subject, anyText.map(text), ...values),
      node('call', {
        name: fc.constant('Concatenate'),
        args: fc.array(tie('value'), { minLength: 1, maxLength: 3 }),
      }),
      ...more(tie),
    ),
    filter: fc.oneof(
      { maxDepth: 3 },
      node('compare', {
        operator: fc.constantFrom('=', '<', '<=', '>', '>='),
        left: tie('value'),
        right: tie('value'),
      }),
      node('between', { subject: tie('value'), lower: tie('value'), upper: tie('value') }),
      node('like', {
        subject,
        pattern: glued('a', '%', '_', '\\%', '\\\\', "'", ' ', '*'),
        ignoreCase: fc.constant(false),
      }),
      node('null', { subject }),
      node('spatial', { operator: fc.constantFrom('Within', 'Crosses'), left: subject, right: geometry }),
      fc.array(name, { minLength: 1, maxLength: 1 }).map(idFilter),
      tie('filter').map(not),
      fc.array(tie('filter'), { minLength: 1, maxLength: 3 }).map((operands) => allOf(operands)),
      fc.array(tie('filter'), { minLength: 1, maxLength: 3 }).map((operands) =>
        anyOf(
          operands.filter(({ kind }) => kind !== 'id'),
          not(idFilter(['x'])),
        ),
      ),
    ),
  })).filter;
}

test('ECQL survives print and parse', () => {
  const values = [
    node('number', {
      value: fc.oneof(fc.bigInt(), fc.double({ noNaN: true, noDefaultInfinity: true })).map(String),
    }),
    node('boolean', { value: fc.boolean() }),
    node('instant', {
      value: fc
        .date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true })
        .map((date) => date.toISOString()),
    }),
  ];
  const arithmetic = (tie) => [
    node('arithmetic', {
      operator: fc.constantFrom('+', '-', '*', '/'),
      left: tie('value'),
      right: tie('value'),
    }),
  ];
  fc.assert(
    fc.property(filtersOf(values, arithmetic), (filter) => {
      expect(parseEcql(printEcql(filter))).toEqual(filter);
    }),
    options,
  );
});

test.each(['1.0', '1.1', '2.0'] as const)('Filter %s survives write and read', (version) => {
  fc.assert(
    fc.property(filtersOf([]), (filter) => {
      expect(parseFilterList(writeFilter(filter, version).xml)).toEqual([filter]);
    }),
    options,
  );
});

/** Cuts pieces out of valid texts and splices others in. */
function damaged(texts) {
  const piece = fc.tuple(fc.constantFrom(...texts), fc.nat(300), fc.nat(40));
  return fc
    .tuple(fc.constantFrom(...texts), fc.nat(1000), fc.nat(20), piece)
    .map(([whole, cut, length, [other, from, size]]) => {
      const at = cut % whole.length;
      return whole.slice(0, at) + other.substr(from % other.length, size) + whole.slice(at + length);
    });
}

const valid = recorded.cases.filter((one) => one.valid).map(({ ecql }) => ecql);
const documents = valid.map(
  (ecql) => writeFilter(parseEcql(ecql), /[*/+-] /.test(ecql) || ecql.includes('E-F') ? '1.1' : '2.0').xml,
);
const renamed = fc
  .tuple(
    fc.constantFrom(...documents),
    fc.nat(),
    fc.constantFrom(...new Set(documents.join().match(/(?<=<)\w+:\w+/g))),
  )
  .map(([xml, pick, other]) => {
    const names = xml.match(/(?<=<)\w+:\w+/g);
    return xml.replaceAll(new RegExp(`${names[pick % names.length]}\\b`, 'g'), other);
  });

test.each([
  ['ECQL', fc.oneof(damaged(valid), fc.string({ unit: 'binary' })), (written) => [parseEcql(written)]],
  ['XML', fc.oneof(damaged(documents), renamed), parseFilterList],
])('damaged %s gives a filter or an InputError', (_, texts, parse) => {
  fc.assert(
    fc.property(texts, (written) => {
      try {
        expect(parse(written).map(printEcql)).not.toContain('');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { ...options, numRuns: 3000 },
  );
});
