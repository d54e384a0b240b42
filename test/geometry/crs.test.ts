import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isGeographic, isKnownSrid, isNorthFirst, parseCrsName } from '../../src/geometry/crs/crs.js';
import { CrsError, transformer } from '../../src/geometry/crs/transform.js';

test.each([
  ['EPSG:4326', 4326, false],
  [' epsg:900913 ', 3857, false],
  ['EPSG:102100', 3857, false],
  ['CRS:84', 4326, false],
  ['urn:ogc:def:crs:OGC:1.3:CRS84', 4326, false],
  ['http://www.opengis.net/gml/srs/crs.xml#84', 4326, false],
  ['http://www.opengis.net/def/crs/OGC/1.3/CRS84', 4326, false],
  ['http://www.opengis.net/gml/srs/epsg.xml#4326', 4326, false],
  ['urn:ogc:def:crs:EPSG::4326', 4326, true],
  ['urn:ogc:def:crs:EPSG:6.11.2:3035', 3035, true],
  ['urn:x-ogc:def:crs:EPSG:4326', 4326, true],
  ['http://www.opengis.net/def/crs/EPSG/0/32632', 32632, true],
])('reads the name %j', (name, srid, authorityOrder) => {
  expect(parseCrsName(name)).toEqual({ srid, authorityOrder });
});

test.each(['', '4326', 'EPSG:', 'EPSG:4326,x', 'AUTO:42001,9001,10,45', 'CRS:1'])(
  'knows no CRS %j',
  (name) => {
    expect(parseCrsName(name)).toBeUndefined();
  },
);

// One code for each pairing of datum and projection, as GeoServer 2.26.2's library transforms it.
test('agrees with GeoServer on axis order, and on position within a metre', () => {
  const lines = readFileSync(new URL('geoserver-points.csv', import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const rows = lines.slice(1).map((line) => line.split(',').map(Number));
  const wrong = rows.filter(([code, northFirst, lon, lat, x, y]) => {
    const [ownX, ownY] = transformer(4326, code)([lon, lat]);
    const metres = Math.hypot(ownX - x, ownY - y) * (isGeographic(code) ? 111_320 : 1);
    return !(metres < 1) || isNorthFirst(code) !== (northFirst === 1);
  });
  expect(rows.length).toBeGreaterThan(400);
  expect(wrong).toEqual([]);
}, 30_000);

test.each([
  { why: 'a pole in Mercator', from: 4326, to: 3857, position: [0, 90] },
  { why: 'a latitude past the pole', from: 4326, to: 32632, position: [9, 120] },
  { why: 'a quarter turn from a UTM zone', from: 4326, to: 32632, position: [99, 0] },
  { why: 'a place off the earth', from: 3035, to: 4326, position: [1e9, 1e9] },
  { why: 'NaN', from: 27700, to: 4326, position: [NaN, 0] },
  { why: 'an unknown code', from: 99999, to: 4326, position: [0, 0] },
])('throws for $why', ({ from, to, position }) => {
  expect(() => transformer(from, to)(position)).toThrow(CrsError);
});

test('does not know a geocentric CRS, or one on which GeoServer differs', () => {
  expect([4978, 8857].map(isKnownSrid)).toEqual([false, false]);
});
