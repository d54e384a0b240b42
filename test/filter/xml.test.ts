import { expect, test } from 'vitest';
import { parseEcql } from '../../src/filter/ecql/parse.js';
import { printEcql } from '../../src/filter/ecql/print.js';
import { parseFilterList } from '../../src/filter/xml/read.js';
import { writeFilter } from '../../src/filter/xml/write.js';
import { InputError } from '../../src/text/input-error.js';

/** `@a` is a property and `{1}` a literal. */
const expand = (xml) =>
  xml
    .replace(/@(\w+)/g, '<ValueReference>$1</ValueReference>')
    .replace(/\{(.*?)\}/g, '<Literal>$1</Literal>');
const read = (xml) => parseFilterList(`<Filter>${expand(xml)}</Filter>`)[0];

const point = '<gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>45 10</gml:pos></gml:Point>';
const period = `<gml:TimePeriod><gml:beginPosition>2020-01-01</gml:beginPosition><gml:endPosition>2021-01-01T00:00:00Z</gml:endPosition></gml:TimePeriod>`;
const isOne = '<PropertyIsEqualTo>@a{1}</PropertyIsEqualTo>';

test.each(
  [
    [`<PropertyIsEqualTo>@a{ it's }</PropertyIsEqualTo>`, `a = 'it''s'`],
    ['<PropertyIsEqualTo>@a{<![CDATA[ b ]]>}</PropertyIsEqualTo>', `a = ' b '`],
    ['<PropertyIsEqualTo matchCase="false">@a{Bé}</PropertyIsEqualTo>', `strToLowerCase(a) = 'bé'`],
    ['<PropertyIsNotEqualTo>@a{1}</PropertyIsNotEqualTo>', `a <> '1' AND a IS NOT NULL`],
    ['<PropertyIsLessThan><Mul><Add>@a{1}</Add>{2}</Mul>{9}</PropertyIsLessThan>', `(a + '1') * '2' < '9'`],
    [
      '<PropertyIsLike wildCard="*" singleChar="?" escapeChar="!">@a{*5%_!*?}</PropertyIsLike>',
      String.raw`a LIKE '%5\%\_*_'`,
    ],
    [
      '<PropertyIsLike wildCard="%" singleChar="_" escape="\\" matchCase="false">@a{b%}</PropertyIsLike>',
      `a ILIKE 'b%'`,
    ],
    ['<PropertyIsNil>@a</PropertyIsNil>', 'a IS NULL'],
    [
      '<PropertyIsBetween>@a<LowerBoundary>{1}</LowerBoundary><UpperBoundary>{2}</UpperBoundary></PropertyIsBetween>',
      `a BETWEEN '1' AND '2'`,
    ],
    ['<FeatureId fid="t.1"/><GmlObjectId gml:id="t.2"/><ResourceId rid="t.3"/>', `IN ('t.1', 't.2', 't.3')`],
    [`<Or><ResourceId rid="t.1"/>${isOne}<ResourceId rid="t.2"/></Or>`, `IN ('t.1', 't.2') OR a = '1'`],
    [
      '<PropertyIsEqualTo><Function name="in">@a{1}{2}</Function>{false}</PropertyIsEqualTo>',
      `NOT (a IN ('1', '2'))`,
    ],
    [
      '<BBOX><gml:Box srsName="EPSG:4326"><gml:coordinates>1,2 3,4</gml:coordinates></gml:Box></BBOX>',
      `BBOX(geometry(), 1, 2, 3, 4, 'EPSG:4326')`,
    ],
    [`<Within>@g${point}</Within>`, 'WITHIN(g, SRID=4326;POINT(10 45))'],
    [
      `<DWithin>@g${point}<Distance uom="urn:ogc:def:uom:EPSG::9036">2</Distance></DWithin>`,
      'DWITHIN(g, SRID=4326;POINT(10 45), 2, kilometers)',
    ],
    [
      `<Beyond>@g{${point}}<Distance units="yd">2</Distance></Beyond>`,
      'BEYOND(g, SRID=4326;POINT(10 45), 6, feet)',
    ],
    [`<During>@d${period}</During>`, 'd DURING 2020-01-01T00:00:00/2021-01-01T00:00:00Z'],
    [`<Before>${period}@d</Before>`, 'd AFTER 2021-01-01T00:00:00Z'],
    [`<AnyInteracts>@d${period}</AnyInteracts>`, 'd >= 2020-01-01T00:00:00 AND d <= 2021-01-01T00:00:00Z'],
    [`<Ends>@d${period}</Ends>`, 'd TEQUALS 2021-01-01T00:00:00Z'],
    [`${'<Or>'.repeat(150)}${isOne}${`${isOne}</Or>`.repeat(150)}`, `a = '1'`],
  ].map(([xml, ecql]) => ({ xml, ecql })),
)('reads $ecql', ({ xml, ecql }) => {
  expect(printEcql(read(xml))).toBe(ecql);
});

test.each(
  [
    ['', 'Filter is empty'],
    ['zone = 1', 'cannot hold text'],
    ['<Whatever/>', 'Whatever is not a filter operator'],
    ['<And/>', 'And is empty'],
    [`<And>${isOne}<Whatever/></And>`, 'not a filter operator'],
    [`<FeatureId fid="t.1"/>${isOne}`, 'several conditions'],
    [`<Not>${isOne}${isOne}</Not>`, 'several conditions'],
    ['<FeatureId/>', 'needs the attribute fid'],
    ['<PropertyIsEqualTo>@a</PropertyIsEqualTo>', 'exactly two'],
    ['<PropertyIsLike escapeChar="!">@a{b!}</PropertyIsLike>', 'escape character'],
    ['<BBOX>@g</BBOX>', 'needs a property and a geometry'],
    [`<DWithin>@g${point}<Distance uom="parsec">2</Distance></DWithin>`, 'unknown unit'],
    [`<Within>@g${point.replace(/urn[^"]*/, 'Mars')}</Within>`, 'Mars is not a CRS name'],
    ['<After>@d{soon}</After>', 'soon is not a date'],
    [
      `<PropertyIsNull>${'<Function name="abs">'.repeat(100)}@a${'</Function>'.repeat(100)}</PropertyIsNull>`,
      'nested deeper',
    ],
  ].map(([xml, message]) => ({ xml, message })),
)('says $message', ({ xml, message }) => {
  expect(() => read(xml)).toThrow(InputError);
  expect(() => read(xml)).toThrow(new RegExp(`${message}.*\\(line 1`));
});

test('reads a list whose filters hold brackets', () => {
  const one = expand('<Filter><PropertyIsEqualTo>@a{)(}</PropertyIsEqualTo></Filter>');
  const list = parseFilterList(`(<?xml version="1.0"?>${one}) () (${one})`);
  expect(list.map(printEcql)).toEqual([`a = ')('`, 'INCLUDE', `a = ')('`]);
  expect(() => parseFilterList(`(${one}${one})`)).toThrow('A list of filters');
  expect(() => parseFilterList(`(${one})x`)).toThrow('A list of filters');
});

test('reads a condition that has no Filter around it, and no other element', () => {
  expect(parseFilterList(expand(isOne)).map(printEcql)).toEqual([`a = '1'`]);
  expect(() => parseFilterList(`<Query>${expand(isOne)}</Query>`)).toThrow(InputError);
});

test('wraps ids in an Or of their own', () => {
  const xml = `${writeFilter(parseEcql(`IN ('t.1') AND a IS NULL`), '1.0')}`;
  expect(xml).toContain('<ogc:And><ogc:Or><ogc:FeatureId fid="t.1"/></ogc:Or><ogc:PropertyIsNull>');
});

test('refuses to write arithmetic in 2.0', () => {
  expect(() => writeFilter(parseEcql('a + 1 = 2'), '2.0')).toThrow('no arithmetic');
});
