import { afterEach, describe, expect, test } from 'vitest';
import { transformer } from '../../../src/geometry/crs/transform.js';
import { districtRing } from '../support/dataset/features.js';
import { boxes, ownerMarkerPrefix } from '../support/index.js';
import { allow } from '../support/rules.js';
import { middleDistrict } from '../wfs/districts.js';
import { areaOf, featuresIn, getFeature, hiding, refusalIn } from '../wfs/support.js';
import { point, requestsFor, square, totalOf, useEditing } from './support.js';

const { live, rows, post, start } = useEditing(import.meta.url);
const lockIdOf = (answer) => /lockId="([0-9a-f-]{36})/.exec(answer)[1];
const numbersIn = (answer) => [...answer.matchAll(/id="[a-z_]+\.(\d+)"/g)].map(([, n]) => Number(n)).sort();

/** Asks for a lock on every row, and lets go of it. */
async function locking(operation: string, layer: string) {
  const { root } = requestsFor(layer, '2.0.0');
  const answer = await post(root(operation, `<wfs:Query typeNames="${layer}"/>`));
  if (answer.includes('lockId=')) await post(root('Transaction', '', `lockId="${lockIdOf(answer)}"`));
  return answer;
}

describe.each(['edit:districts', 'edit:districts_shp', 'edit:districts_utm'])(
  'under a clip to one of %s',
  (layer) => {
    const { transaction, update, remove, ids } = requestsFor(layer, '2.0.0');

    test('edits reach that district alone', async () => {
      await start(layer, middleDistrict(layer));
      expect(totalOf(await post(transaction(update({ name: 'Mine' }))), 'Updated')).toBe(1);
      expect(totalOf(await post(transaction(remove(ids(1, 2, 3, 4, 6, 7, 8, 9)))), 'Deleted')).toBe(0);
      expect(
        Object.values(await rows(layer))
          .map(({ name }) => name)
          .sort(),
      ).toEqual([...[1, 2, 3, 4, 6, 7, 8, 9].map((n) => `District ${n}`), 'Mine']);
    });

    test('its geometry can be changed, unless more than a sliver is cut off', async () => {
      await start(layer, middleDistrict(layer));
      const srid = layer.endsWith('_utm') ? 32632 : 4326;
      const [[west, south], , [east, north]] = districtRing(5, srid);
      const geom = square([west, south, 2 * east - west, north], `EPSG:${srid}`);
      const grow = transaction(update({ geom }, ids(5)));
      expect(totalOf(await post(grow), 'Updated')).toBe(1);
      expect(await post(grow)).toContain('the rest would be lost');
    });

    test.each(['LockFeature', 'GetFeatureWithLock'])('so does %s', async (operation) => {
      await start(layer, middleDistrict(layer));
      expect(numbersIn(await locking(operation, layer))).toEqual([5]);
    });
  },
);

describe('on a projected layer, under a clip in degrees to a district with edges of 20 km', () => {
  const layer = 'edit:districts_utm';
  const { transaction, insert, update, where } = requestsFor(layer, '2.0.0');
  const [west, south, east, north] = [700_000, 5_100_000, 720_000, 5_120_000];
  const shifted = (x: number, y: number) => [west + x, south + y, east + x, north + y];
  const corners = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  const outline = corners.map((corner) =>
    transformer(
      32632,
      4326,
    )(corner)
      .map((value) => value.toFixed(6))
      .join(' '),
  );

  /** The district has the zone 10, its four neighbours the next, and then come `others`. */
  async function given(...others: number[][]) {
    await start(layer);
    const districts = [
      [0, 0],
      [20_000, 0],
      [-20_000, 0],
      [0, 20_000],
      [0, -20_000],
    ].map(([x, y]) => shifted(x, y));
    await post(
      transaction(
        ...[...districts, ...others].map((box, at) =>
          insert({ geom: square(box, 'EPSG:32632'), zone: 10 + at }),
        ),
      ),
    );
    const clip = { allowedArea: `POLYGON((${outline.join(', ')}))`, spatialFilterType: 'CLIP' } as const;
    await live.setRules(allow(layer, clip));
  }
  const visible = async () =>
    featuresIn(await live.fetch('/wfs', getFeature(layer, { outputFormat: 'json' }))).map(
      ({ values }) => values.zone,
    );

  test('its neighbours are left out, and its geometry can be changed', async () => {
    await given();
    expect(await visible()).toEqual([10]);
    const geom = square([west, south, east - 1000, north], 'EPSG:32632');
    expect(totalOf(await post(transaction(update({ geom }, where('zone', 10)))), 'Updated')).toBe(1);
  });

  test('a shape between the straight edge and the curved one is inside', async () => {
    await given([west + 10_000, south - 3, west + 10_010, south - 1]);
    expect(await visible()).toContain(15);
  });
});

const layer = 'edit:springs';
const { transaction, insert, update, replace, remove, where } = requestsFor(layer, '2.0.0');
const forReading = (details) => ({ ...allow(layer, details), service: 'WFS', request: 'GetFeature' });
const ask = (params) => live.fetch('/wfs', { as: 'ann', ...getFeature(layer, params) });
const valuesOf = (valueReference) => ask({ request: 'GetPropertyValue', valueReference });
const given = async (...rules) => {
  await live.geoserver.restore(layer);
  await live.setRules(...rules);
};

describe('where GetFeature is denied', () => {
  const rules = [{ ...forReading(undefined), access: 'DENY' }, allow(layer)];

  test('an edit gets one answer, whether or not its filter matches a row', async () => {
    await given(...rules);
    const before = await rows(layer);
    for (const edit of [
      (filter) => update({ zone: 9 }, filter),
      (filter) => replace({ zone: 9 }, filter),
      remove,
    ]) {
      const matching = await post(transaction(edit(where('name', 'Abbey Well'))));
      expect(matching).toBe(await post(transaction(edit(where('name', 'No Well')))));
    }
    expect(await rows(layer)).toEqual(before);
  });

  test('a feature can be described and inserted', async () => {
    await given(...rules);
    expect((await ask({ request: 'DescribeFeatureType' })).text).toContain('name="depth"');
    const answer = await post(transaction(insert({ geom: point(10.5, 45.5), name: 'New' })));
    expect(totalOf(answer, 'Inserted')).toBe(1);
    expect((await rows(layer))['springs.9'].name).toBe('New');
  });

  test('values and locks are answered as for a layer that is hidden altogether', async () => {
    const answers = async () => [
      (await valuesOf('name')).text,
      await locking('LockFeature', layer),
      await locking('GetFeatureWithLock', layer),
    ];
    await given(...rules);
    const denied = await answers();
    await live.setRules();
    expect(denied).toEqual(await answers());
  });
});

describe("where GeoServer's service rules deny GetFeature", () => {
  const services = '/rest/security/acl/services';
  afterEach(() => live.admin(`${services}/wfs.GetFeature`, { method: 'DELETE' }));

  test('values, locks and edits reach no row, and a feature can be inserted', async () => {
    await given(allow(layer));
    await live.admin(services, { method: 'POST', json: { 'wfs.GetFeature': 'READER' } });
    expect((await valuesOf('name')).status).toBe(403);
    for (const operation of ['LockFeature', 'GetFeatureWithLock']) {
      expect(numbersIn(await locking(operation, layer))).toEqual([]);
    }
    expect(totalOf(await post(transaction(update({ zone: 9 }))), 'Updated')).toBe(0);
    expect(totalOf(await post(transaction(insert({ geom: point(10.5, 45.5) }))), 'Inserted')).toBe(1);
  });
});

describe('where a rule for GetFeature alone sets limits', () => {
  const rules = [
    forReading({ ...hiding(layer, 'owner'), cqlFilterRead: 'zone = 1', allowedArea: areaOf(boxes.field) }),
    allow(layer),
  ];

  test.each(['LockFeature', 'GetFeatureWithLock'])('%s keeps to them', async (operation) => {
    await given(...rules);
    const answer = await locking(operation, layer);
    expect(numbersIn(answer)).toEqual([1, 3, 5]);
    expect(answer).not.toContain(ownerMarkerPrefix);
  });

  test('so do values and schemas', async () => {
    await given(...rules);
    expect((await valuesOf('tag')).text.match(/(?<=springs_0)\d/g)).toEqual(['1', '3', '5']);
    expect(refusalIn(await valuesOf('owner')).text).toContain('No such attribute');
    for (const schema of [
      await ask({ request: 'DescribeFeatureType' }),
      await ask({ request: 'DescribeFeatureType', outputFormat: 'application/json' }),
    ]) {
      expect(schema.text).toContain('depth');
      expect(schema.text).not.toContain('owner');
    }
  });

  test('so do edits, whose own rule says what may be written, and where', async () => {
    await given(...rules);
    expect(numbersIn(await post(transaction(update({ name: 'Mine' }))))).toEqual([1, 3, 5]);
    expect(await post(transaction(remove(where('owner', 'x'))))).toContain('Illegal property name');
    expect(totalOf(await post(transaction(insert({ geom: point(9.1, 44.1), zone: 2 }))), 'Inserted')).toBe(1);
  });
});
