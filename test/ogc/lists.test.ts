import { expect, test } from 'vitest';
import { parseEcql } from '../../src/filter/ecql/parse.js';
import { escapedList, filterList, flatList, nestedList } from '../../src/ogc/lists.js';

test('writes empty items, and brackets that GeoServer does not split at', () => {
  expect(flatList('STYLES', ['', 'roads (old)', 'a)(b'])).toBe(',roads (old),a)(b');
  expect(nestedList('propertyName', [['area (ha)', 'b'], [], ['c)']])).toBe('(area (ha),b)()(c))');
  expect(escapedList('VIEWPARAMS', ['a:1\\,2', '', 'b:\\\\'])).toBe('a:1\\,2,,b:\\\\');
  expect(filterList([parseEcql("a = ';'"), parseEcql('INCLUDE')])).toMatch(/^"?a"? = ';';INCLUDE$/);
});

test.each([
  () => flatList('STYLES', ['line,population']),
  () => nestedList('sortBy', [['a,b']]),
  () => nestedList('sortBy', [['a)(b']]),
  () => escapedList('VIEWPARAMS', ['a:1,b:2']),
  () => escapedList('VIEWPARAMS', ['a:\\\\,b:2']),
  () => escapedList('VIEWPARAMS', ['a:\\', 'b:2']),
])('refuses an item that would shift the list: %s', (write) => {
  expect(write).toThrow('cannot be asked for');
});
