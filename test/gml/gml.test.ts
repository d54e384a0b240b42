import { expect, test } from 'vitest';
import { parseWkt, printWkt } from '../../src/geometry/wkt.js';
import { readGeometry } from '../../src/gml/read.js';
import { writeEnvelope, writeGeometry } from '../../src/gml/write.js';
import { parseXml } from '../../src/xml/parse.js';

const read = (xml) => readGeometry(parseXml(`${xml}`));
const ring = '<LinearRing><posList>0 0 1 0 1 1 0 0</posList></LinearRing>';
const segment = (list) => `<LineStringSegment><posList>${list}</posList></LineStringSegment>`;

const shapes = [
  'POINT(1.5 -2)',
  'LINESTRING(1 2 3, 4 5 6)',
  'POLYGON((0 0, 9 0, 9 9, 0 0), (5 1, 8 1, 8 4, 5 1))',
  'MULTIPOINT((1 2), (3 4))',
  'MULTILINESTRING((1 2, 3 4), (5 6, 7 0.0000001))',
  'MULTIPOLYGON(((0 0 1, 1 0 1, 1 1 1, 0 0 1)))',
  'GEOMETRYCOLLECTION(POINT(1 2), MULTIPOINT((3 4)))',
];

test.each((['2', '3.1', '3.2'] as const).flatMap((version) => shapes.map((wkt) => ({ version, wkt }))))(
  'GML $version keeps $wkt',
  ({ version, wkt }) => {
    const { geometry } = parseWkt(wkt);
    expect(read(writeGeometry(geometry, { version, srsName: 'EPSG:4326', id: 'g' }))).toEqual({
      geometry,
      srsName: 'EPSG:4326',
    });
  },
);

test.each([
  ['<Point><coord><X>1</X><Y>2</Y></coord></Point>', 'POINT(1 2)'],
  ['<Point><name>A</name><coordinates>1,2,NaN</coordinates></Point>', 'POINT(1 2)'],
  ['<LineString><coordinates>\n1, 2\n 3 ,4 </coordinates></LineString>', 'LINESTRING(1 2, 3 4)'],
  [
    '<LineString><coordinates decimal="," cs=" " ts=";">1,5 2; 3 4</coordinates></LineString>',
    'LINESTRING(1.5 2, 3 4)',
  ],
  [
    '<MultiPoint srsName="http://www.opengis.net/gml/srs/epsg.xml#4326"><pointMember><Point srsName="EPSG:4326"><pos>1 2</pos></Point></pointMember></MultiPoint>',
    'MULTIPOINT((1 2))',
  ],
  ['<LineString><pos>1 2</pos><pos>3 4</pos></LineString>', 'LINESTRING(1 2, 3 4)'],
  ['<LineString srsDimension="3"><posList>1 2 3 4</posList></LineString>', 'LINESTRING(1 2, 3 4)'],
  [
    `<Curve><segments>${segment('0 0 1 1')}${segment('1 1 2 0')}</segments></Curve>`,
    'LINESTRING(0 0, 1 1, 2 0)',
  ],
  [
    `<MultiSurface><surfaceMembers><Surface><patches><PolygonPatch><exterior>${ring}</exterior></PolygonPatch></patches></Surface></surfaceMembers></MultiSurface>`,
    'MULTIPOLYGON(((0 0, 1 0, 1 1, 0 0)))',
  ],
  [writeEnvelope([1, 2, 3, 4], { version: '2' }), 'POLYGON((1 2, 3 2, 3 4, 1 4, 1 2))'],
  [writeEnvelope([1, 2, 3, 4], { version: '3.2' }), 'POLYGON((1 2, 3 2, 3 4, 1 4, 1 2))'],
])('reads %s', (xml, wkt) => {
  expect(printWkt(read(xml).geometry)).toBe(wkt);
});

test.each([
  ['<Point><pos>1 x</pos></Point>', 'x is not a number'],
  ['<LineString><posList>1 2 3</posList></LineString>', 'two or three numbers'],
  [
    '<Polygon><exterior><LinearRing><posList>0 0 1 0 1 1 0 1</posList></LinearRing></exterior></Polygon>',
    'end where it starts',
  ],
  [`<Polygon><interior>${ring}</interior></Polygon>`, 'one exterior ring'],
  ['<Curve><segments><Arc><posList>0 0 1 1 2 0</posList></Arc></segments></Curve>', 'straight segments'],
  ['<MultiPoint><pointMember xlink:href="#p"/></MultiPoint>', 'no geometry'],
  [
    '<MultiPoint srsName="EPSG:4326"><pointMember><Point srsName="EPSG:3857"><pos>1 2</pos></Point></pointMember></MultiPoint>',
    'differ in srsName',
  ],
])('refuses %s', (xml, message) => {
  expect(() => read(xml)).toThrow(message);
});
