import { expect, test } from 'vitest';
import { parseArea } from '../../../src/geometry/areas/area.js';
import { isGeographic, isNorthFirst } from '../../../src/geometry/crs/crs.js';
import { areaLiteral } from '../../../src/geometry/areas/literal.js';
import { transformer } from '../../../src/geometry/crs/transform.js';
import { printWkt } from '../../../src/geometry/wkt.js';
import { useGeoServer } from '../support/index.js';

const geoserver = useGeoServer(import.meta.url);
const wfs = { service: 'WFS', version: '2.0.0', request: 'GetFeature' };

async function wellIn(srsName: string) {
  const params = { ...wfs, resourceId: 'wells.1', typeNames: 'demo:wells', outputFormat: 'csv', srsName };
  return /POINT \((\S+) (\S+)\)/
    .exec((await geoserver.direct('/wfs', { params })).text)!
    .slice(1)
    .map(Number);
}

test.each([
  3857, 3395, 3035, 3034, 32632, 25833, 23032, 3003, 6707, 31467, 31463, 31254, 31287, 2056, 21781, 2154,
  27572, 27700, 28992, 31370, 5514, 2180, 3006, 23700, 3413, 4258, 4230, 4267, 4314, 4807,
])('puts a well where GeoServer does in EPSG:%i', async (srid) => {
  const [x, y] = transformer(4326, srid)(await wellIn('EPSG:4326'));
  const written = await wellIn(`urn:ogc:def:crs:EPSG::${srid}`);
  const [theirX, theirY] = isNorthFirst(srid) ? written.toReversed() : written;
  expect(Math.hypot(x - theirX, y - theirY) * (isGeographic(srid) ? 111_320 : 1)).toBeLessThan(0.5);
});

test.each(['demo:fields_utm', 'edit:fields_utm'])(
  'an area as large as the world matches all of %s',
  async (typeNames) => {
    const literal = areaLiteral(parseArea('POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))'), {
      srid: 32632,
    })!;
    const count = async (filter: string) => {
      const form = { ...wfs, typeNames, resultType: 'hits', CQL_FILTER: filter };
      return Number(/numberMatched="(\d+)"/.exec((await geoserver.direct('/wfs', { form })).text)![1]);
    };
    const matched = await count(`INTERSECTS(geom, ${printWkt(literal.geometry, literal.srid)})`);
    expect(matched).toBeGreaterThan(0);
    expect(matched).toBe(await count('geom IS NOT NULL'));
  },
);
