import { describe, expect, test } from 'vitest';
import { swapAxes } from '../../../src/geometry/shapes/positions.js';
import { transformGeometry } from '../../../src/geometry/crs/transform.js';
import { circle } from '../../support/shapes.js';
import { boxes, useLive } from '../support/index.js';
import { allow, limit } from '../support/rules.js';
import { cutParcels, featuresIn, getFeature, idsIn, roundedBounds, versions } from '../wfs/support.js';
import {
  exceptionOf,
  expectBlank,
  expectMasked,
  expectSameBytes,
  map,
  meets,
  pixelsOf,
} from '../wms/support.js';
import { forRole, overHttp } from './support.js';

const live = useLive(import.meta.url);
const { given, addRule, mapAs, directMap, featuresAs, directFeatures } = overHttp(live);
const parcels = 'demo:parcels';
const field = { user1: ['FIELD'] };

test('a LIMIT to the whole world grants nothing alone, and above an ALLOW it limits nothing', async () => {
  const views = [
    { srs: 'EPSG:4326', bbox: '-180,-90,180,90' },
    { srs: 'EPSG:4326', bbox: '9,44,13,47' },
    { srs: 'EPSG:3857', bbox: '-20037508.34,-20037508.34,20037508.34,20037508.34' },
    { srs: 'EPSG:3857', bbox: '1000000,5460000,1450000,5950000' },
  ];
  const json = { user: 'user1', service: 'WMS', request: 'GetMap', workspace: 'demo', layer: 'parcels' };
  const decision = async () => (await live.admin('/api/decisions', { json })).json;

  await given(field, ...forRole('FIELD', limit(parcels, [-180, -90, 180, 90])));
  for (const view of views) {
    expect(exceptionOf(await mapAs('user1', parcels, view)).code).toBe('LayerNotDefined');
  }
  expect(await decision()).toMatchObject({
    grant: 'DENY',
    trace: [
      { role: 'FIELD', reason: expect.stringContaining('grant nothing'), rules: [{ access: 'LIMIT' }] },
    ],
  });

  await addRule(2, { ...allow(parcels), roleName: 'FIELD' });
  for (const view of views) {
    expectSameBytes(await mapAs('user1', parcels, view), await directMap(parcels, view));
  }
  expect(await decision()).toMatchObject({
    grant: 'ALLOW',
    trace: [{ rules: [{ effect: 'limited' }, { effect: 'allowed' }] }],
  });
});

test.each(versions)(
  "WFS %s cuts to the same ground in every format and CRS, in GeoServer's axis order",
  async (version) => {
    await given(field, ...forRole('FIELD', limit(parcels, boxes.field, 'CLIP'), allow(parcels)));
    for (const outputFormat of [undefined, 'GML2', 'json', 'csv']) {
      for (const srsName of [undefined, 'urn:ogc:def:crs:EPSG::4326', 'EPSG:4326', 'EPSG:3857']) {
        const params = { version, outputFormat, srsName, propertyName: 'geom' };
        const [uncut] = featuresIn(await directFeatures(parcels, { ...params, featureId: 'parcels.1' }));
        const reply = await featuresAs('user1', parcels, params);
        const features = featuresIn(reply);
        expect(features[0]).toEqual(uncut);

        const latitudeFirst = roundedBounds(uncut.geometry)[0] === 45.6;
        const inLonLat = features.map(({ id, geometry }) => {
          const xFirst = latitudeFirst ? swapAxes(geometry) : geometry;
          return [
            id,
            roundedBounds(srsName === 'EPSG:3857' ? transformGeometry(xFirst, 3857, 4326) : xFirst),
          ];
        });
        expect(Object.fromEntries(inLonLat), JSON.stringify(params)).toEqual(cutParcels);
        expect(reply.text).not.toMatch(/bbox|gml:Box|Envelope/);
      }
    }
  },
);

test('areas add up across roles, and narrow to nothing within one', async () => {
  const [inA, inB] = [limit(parcels, boxes.a), limit(parcels, boxes.b)];
  await given(
    { user1: ['NORTH', 'SOUTH'], user2: ['STRICT'] },
    ...forRole('NORTH', inA, allow(parcels)),
    ...forRole('SOUTH', inB, allow(parcels)),
    ...forRole('STRICT', inA, inB, allow(parcels)),
  );
  const both = { cql_filter: `${meets('geom', boxes.a)} OR ${meets('geom', boxes.b)}` };
  await expectMasked(await mapAs('user1', parcels), await directMap(parcels, both), {
    boxes: [boxes.a, boxes.b],
  });
  expect(featuresIn(await featuresAs('user1', parcels))).toEqual(
    featuresIn(await directFeatures(parcels, both)),
  );
  await expectBlank(await mapAs('user2', parcels));
  expect(featuresIn(await featuresAs('user2', parcels))).toEqual([]);
});

test.each([
  ['a group cuts its map, and leaves WFS on its members whole', 'town', 8],
  ["a workspace limits both a group's map and WFS on its members", undefined, 2],
])('an area on %s', async (_, layer, wells) => {
  await given(
    field,
    ...forRole('FIELD', { ...limit('demo:town', boxes.a), layer }, { access: 'ALLOW', workspace: 'demo' }),
  );
  const members = await directMap('demo:roads,demo:wells', {
    styles: 'roads_wide,',
    cql_filter: `${meets('geom', boxes.a)};${meets('the_geom', boxes.a)}`,
  });
  await expectMasked(await mapAs('user1', 'demo:town'), members, { boxes: [boxes.a] });
  expect(idsIn(await featuresAs('user1', 'demo:wells'))).toEqual(
    idsIn(await directFeatures('demo:wells')).slice(0, wells),
  );
});

describe.each([
  { size: '6 kB by GET', vertices: 120, sentAs: 'params' },
  { size: '50 kB in a form', vertices: 1100, sentAs: 'form' },
])('a filter of $size, with a read filter and an area of 5,000 vertices', ({ vertices, sentAs }) => {
  // The circles select parcels 1, 2, 4, 5, 6 and 9; the read filter drops 5 and 9, and the area drops 4.
  const [centre, radius] = [[10.2, 45.5], 1.1];
  const cql_filter = [circle([9.6, 45.5], 1, vertices), circle([11.75, 45.2], 0.2, vertices)]
    .map((shape) => `INTERSECTS(geom, SRID=4326;${shape})`)
    .join(' OR ');
  const expected = ['parcels.1', 'parcels.2', 'parcels.6'];
  const start = () =>
    given(
      field,
      ...forRole(
        'FIELD',
        { access: 'LIMIT', limits: { allowedArea: circle(centre, radius, 5000) } },
        allow(parcels, { cqlFilterRead: 'zone < 3' }),
      ),
    );

  test('selects features', async () => {
    await start();
    const reply = await live.fetch('/wfs', {
      as: 'user1',
      [sentAs]: getFeature(parcels, { cql_filter }).params,
    });
    expect(idsIn(reply)).toEqual(expected);
  });

  test('draws a map', async () => {
    await start();
    const reply = await live.fetch('/wms', { as: 'user1', [sentAs]: map({ layers: parcels, cql_filter }) });
    const shown = await pixelsOf(reply);
    const whole = await pixelsOf(await directMap(parcels, { featureid: expected.join() }));
    for (let y = 0; y < shown.height; y++) {
      for (let x = 0; x < shown.width; x++) {
        const beyond = Math.hypot(9 + (x + 0.5) / 40 - centre[0], 47 - (y + 0.5) / 40 - centre[1]) - radius;
        if (Math.abs(beyond) > 0.001 && shown.at(x, y)[3] !== (beyond < 0 ? whole.at(x, y)[3] : 0)) {
          expect.fail(`pixel ${x}, ${y}`);
        }
      }
    }
  });
});
