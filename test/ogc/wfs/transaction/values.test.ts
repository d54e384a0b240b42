import { expect, test } from 'vitest';
import { readAssignment } from '../../../../src/ogc/wfs/transaction/values.js';
import { parseXml } from '../../../../src/xml/parse.js';

const frame = { srid: 4326, axisOrder: 'authority', keepsEmptyText: false } as const;
const read = (type, content, geometryType?) =>
  readAssignment({ name: 'a', type, geometryType, mandatory: false }, parseXml(`<v>${content}</v>`), frame);

test.each([
  ['integer', ' +3.0 ', '3', 3n],
  ['integer', '9007199254740993', '9007199254740993', 9007199254740993n],
  ['integer', '', null, null],
  ['number', '1e3', '1e3', 1000],
  ['boolean', '1', 'true', true],
  ['boolean', 'False', 'false', false],
  ['string', 'a&#13;\nb', 'a\nb', 'a\nb'],
  ['string', '', null, null],
  ['date', '2020-01-02T23:00:00-05:00', '2020-01-02', { type: 'date', millis: Date.UTC(2020, 0, 2) }],
  [
    'datetime',
    '2020/01/02 03:00:00+02',
    '2020-01-02T03:00:00+02:00',
    { type: 'datetime', millis: Date.UTC(2020, 0, 2, 1) },
  ],
  ['time', '12:00:00', '12:00:00', undefined],
])('sends the %s "%s" as %s', (type, content, sent, value) => {
  expect(read(type, content)).toMatchObject({ sent, value });
});

test.each([
  ['integer', '1.7'],
  ['number', 'NaN'],
  ['boolean', 'yes'],
  ['date', '2021-02-29'],
  ['string', '<b>bold</b>'],
])('refuses the %s %s', (type, content) => {
  expect(() => read(type, content)).toThrow(/expected|is not a date/);
});

test.each([
  ['Point', 'MULTIPOINT((45 10))', { type: 'Point', coordinates: [10, 45] }],
  ['MultiPoint', 'SRID=4326;POINT(10 45)', { type: 'MultiPoint', coordinates: [[10, 45]] }],
  ['Geometry', '<Point srsName="EPSG:3857"><pos>0 0</pos></Point>', { type: 'Point', coordinates: [0, 0] }],
  ['Point', '<Point srsName="EPSG:1"><pos>0 0</pos></Point>', undefined],
])('fits a %s column with %s', (geometryType, content, value) => {
  expect(read('geometry', content, geometryType).value).toEqual(value);
});
