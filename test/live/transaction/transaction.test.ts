import { describe, expect, test } from 'vitest';
import { boxes, ownerMarker, ownerMarkerPrefix } from '../support/index.js';
import {
  attributeRules,
  ewkt,
  point,
  requestsFor,
  square,
  totalOf,
  useEditing,
  versions,
} from './support.js';

const { live, rows, post, start, expectRefused } = useEditing(import.meta.url);

const named = (all, name) => Object.keys(all).filter((id) => all[id].name === name);
const numbers = (ids) => ids.map((id) => Number(id.split('.')[1])).sort();

// The same eight rows, in a shapefile and in PostGIS. Zone 1: 1, 3, 5, 7. In box a: 1, 2. Outside the field: 7, 8.
describe.each(['edit:wells', 'edit:springs'])('%s', (layer) => {
  const local = layer.split(':')[1];

  describe.each(versions)('in %s', (version) => {
    const { transaction, insert, update, remove, ids } = requestsFor(layer, version);

    test('updates and deletes reach only rows that may be read and written', async () => {
      await start(layer, {
        cqlFilterRead: 'depth > 10',
        cqlFilterWrite: 'zone = 1',
        allowedArea: ewkt(boxes.field),
      });
      await post(transaction(update({ name: 'Mine' })));
      expect(numbers(named(await rows(layer), 'Mine'))).toEqual([1, 5]);
      await post(transaction(remove(ids(1, 2, 3, 7, 8))));
      expect(
        Object.values(await rows(layer))
          .map(({ tag }) => Number(tag.slice(-2)))
          .sort(),
      ).toEqual([2, 3, 4, 5, 6, 7, 8]);
    });

    test('a geometry stays in the area, whichever way its axes are written', async () => {
      await start(layer, { allowedArea: ewkt(boxes.a) });
      const urn = 'urn:ogc:def:crs:EPSG::4326';
      const bare = (x, y) => (version === '1.0.0' ? point(x, y, '') : point(y, x, ''));
      for (const geom of [
        point(11.5, 45.2),
        point(10.5, 45.7, urn),
        bare(45.7, 10.5),
        point(0, 0, 'EPSG:3857'),
      ]) {
        await expectRefused(layer, transaction(update({ geom }, ids(1))), 'outside your allowed area');
      }
      await expectRefused(layer, transaction(update({ geom: null }, ids(1))), 'needs a geometry');
      await expectRefused(layer, transaction(insert({ name: 'Nowhere' })), 'needs a geometry');
      await expectRefused(
        layer,
        transaction(insert({ geom: point(45.7, 10.5, '') })),
        'outside your allowed area',
      );

      await post(
        transaction(
          update({ geom: point(45.7, 10.5, urn) }, ids(1)),
          update({ geom: bare(10.6, 45.8) }, ids(2)),
          insert({ geom: point(10.7, 45.9, '') }),
        ),
      );
      const after = await rows(layer);
      expect([1, 2, 9].map((n) => after[`${local}.${n}`].at)).toEqual([
        [10.5, 45.7],
        [10.6, 45.8],
        [10.7, 45.9],
      ]);
    });
  });

  const { transaction, insert, update, remove, ids, where } = requestsFor(layer);
  const geom = point(10.5, 45.5);

  test('one refused action refuses them all', async () => {
    await start(layer, { cqlFilterWrite: 'zone = 1' });
    await expectRefused(
      layer,
      transaction(remove(ids(1)), insert({ geom, zone: 1 }), update({ zone: null }, ids(3))),
      'write filter',
    );
  });

  test('an update is checked with the values that it leaves alone', async () => {
    await start(layer, { cqlFilterWrite: 'zone = 1 OR depth > 50' });
    await expectRefused(layer, transaction(update({ zone: 2 }, ids(1, 5))), 'would not satisfy');
    expect(totalOf(await post(transaction(update({ zone: 2 }, ids(5, 7)))), 'Updated')).toBe(2);
  });

  test('actions on one row are checked in their order', async () => {
    await start(layer, { cqlFilterWrite: 'zone = 1 OR depth > 50' });
    await expectRefused(
      layer,
      transaction(update({ zone: 2 }, ids(5)), update({ depth: 1 }, ids(5))),
      'write filter',
    );
    expect(
      totalOf(await post(transaction(update({ depth: 60 }, ids(1)), update({ zone: 2 }, ids(1)))), 'Updated'),
    ).toBe(2);
  });

  test('a row that the check could not see is still kept in the filter', async () => {
    await start(layer, { cqlFilterWrite: 'zone = 1 OR depth > 50' });
    await post(transaction(update({ name: 'Late' }, ids(1)), update({ zone: 2 }, where('name', 'Late'))));
    expect((await rows(layer))[`${local}.1`]).toMatchObject({ name: 'Late', zone: 1 });
  });

  test('read-only attributes keep their values', async () => {
    await start(layer, {
      attributes: attributeRules(layer, { zone: 'READONLY', the_geom: 'READONLY', geom: 'READONLY' }),
    });
    await expectRefused(layer, transaction(insert({ name: 'New', zone: 1 })), 'zone is read-only');
    await expectRefused(layer, transaction(update({ 'edit:zone[1]': 2 }, ids(1))), 'zone is read-only');
    await expectRefused(
      layer,
      transaction(update({ name: 'A', zone: 2, geom: point(10.25, 45.75) }, ids(1))),
      'zone is read-only',
    );
    await expectRefused(
      layer,
      transaction(update({ name: 'A', geom: point(10.251, 45.75) }, ids(1))),
      'geom is read-only',
    );
    await post(transaction(update({ name: 'Same', zone: 1, geom: point(10.25, 45.75) }, ids(1))));
    expect(numbers(named(await rows(layer), 'Same'))).toEqual([1]);
  });

  test('a hidden attribute is answered like one that does not exist', async () => {
    await start(layer, { attributes: attributeRules(layer, { owner: 'NONE' }) });
    for (const request of [
      (name) => insert({ geom, [name]: 'x' }),
      (name) => update({ [name]: 'x' }, ids(1)),
      (name) => update({ name: 'x' }, where(name, ownerMarker(layer, 1))),
      (name) => remove(where(name, ownerMarker(layer, 1))),
    ]) {
      const hidden = await expectRefused(layer, transaction(request('owner')), 'owner');
      expect(hidden.replace('owner', 'other')).toBe(await post(transaction(request('other'))));
    }
  });

  test('no answer turns on a hidden value', async () => {
    const cqlFilterWrite = `zone = 1 OR owner = '${ownerMarker(layer, 1)}'`;
    await start(layer, { cqlFilterWrite, attributes: attributeRules(layer, { owner: 'NONE' }) });
    const answer = await expectRefused(layer, transaction(update({ zone: 2 }, ids(1))), 'cannot be shown');
    expect(await post(transaction(update({ zone: 2 }, ids(3))))).toBe(answer);
  });

  test('a Replace clears what it omits, and leaves hidden attributes alone', async () => {
    const two = requestsFor(layer, '2.0.0');
    await start(layer, { cqlFilterWrite: 'zone = 1', attributes: attributeRules(layer, { owner: 'NONE' }) });
    await expectRefused(
      layer,
      two.transaction(two.replace({ geom, name: 'No zone' }, two.ids(1))),
      'write filter',
    );
    await expectRefused(layer, two.transaction(two.replace({ geom, zone: 1 }, two.ids(2))), 'found 0');
    await expectRefused(layer, two.transaction(two.replace({ geom, zone: 1 }, two.ids(1, 3))), 'found 2');

    const answer = await post(
      two.transaction(
        two.replace({ geom, name: 'Other', zone: 1 }, two.ids(1)),
        two.update({ depth: 2 }, two.ids(2, 3)),
      ),
    );
    expect([totalOf(answer, 'Replaced'), totalOf(answer, 'Updated')]).toEqual([1, 1]);
    expect(answer).toMatch(new RegExp(`UpdateResults>.*"${local}.3".*ReplaceResults>.*"${local}.1"`));
    expect((await rows(layer))[`${local}.1`]).toMatchObject({
      name: 'Other',
      depth: null,
      owner: ownerMarker(layer, 1),
      at: [10.5, 45.5],
    });
  });
});

describe('on PostGIS', () => {
  const layer = 'edit:springs';
  const { transaction, insert, update, remove, ids } = requestsFor(layer, '1.0.0');

  test.each([
    ['an empty filter', update({ name: 'x' }, '<Filter/>'), 'Filter is empty'],
    ['an unknown operator', remove('<Filter><Everything/></Filter>'), 'not a filter operator'],
    [
      'an id beside a condition',
      remove(ids(1).replace('</', '<PropertyIsNull><PropertyName>zone</PropertyName></PropertyIsNull></')),
      'several conditions',
    ],
    ['a misspelt filter', update({ name: 'x' }, ids(1).replaceAll('Filter', 'filter')), 'Invalid filter'],
    ['two filters', remove(ids(1) + ids(2)), 'more than one Filter'],
    ['a Delete of everything', remove(''), 'Missing parameter Filter'],
    ['a fraction that would be rounded', update({ zone: 1.7 }, ids(1)), 'zone: expected a whole number'],
    ['an attribute given twice', update({ zone: 1, 'edit:zone': 2 }, ids(1)), 'given twice'],
    ['another kind of geometry', insert({ geom: square(boxes.a) }), 'expected a Point'],
    ['a native command', '<wfs:Native vendorId="x" safeToIgnore="false"/>', 'Native'],
  ])('refuses %s', async (_, action, message) => {
    await start(layer);
    await expectRefused(layer, transaction(action), message);
  });

  test('keeps text as it was written', async () => {
    await start(layer);
    await post(
      transaction(
        update({ name: ' two  lines\n&lt;é&gt; ' }, ids(1)),
        update({ name: '<![CDATA[ padded ]]>' }, ids(2)),
      ),
    );
    const after = await rows(layer);
    expect([after['springs.1'].name, after['springs.2'].name]).toEqual(['two  lines\n<é>', ' padded ']);
  });

  test('answers a hidden type like an absent one, and a read-only one as GeoServer does', async () => {
    await start('edit:plots');
    const hidden = await expectRefused(layer, transaction(remove(ids(1))), /springs. is not available/);
    expect(hidden.replace('springs', 'absent')).toBe(
      await post(transaction(remove(ids(1)).replace('springs', 'absent'))),
    );

    await start(layer, { cqlFilterWrite: 'EXCLUDE' });
    await expectRefused(layer, transaction(remove(ids(1))), 'springs is read-only');
    await start(layer, { cqlFilterWrite: 'EXCLUDE', catalogMode: 'MIXED' });
    expect((await live.fetch('/wfs', { as: 'ann', xml: transaction(remove(ids(1))) })).status).toBe(403);
  });

  test('keeps to what a rule for GetFeature hides', async () => {
    await start(layer);
    const rule = { access: 'ALLOW', roleName: 'EDITOR', workspace: 'edit', layer: 'springs' } as const;
    await live.setRules(
      { ...rule, service: 'WFS', request: 'GetFeature', layerDetails: { cqlFilterRead: 'zone = 3' } },
      rule,
    );
    await post(transaction(update({ name: 'Seen' })));
    expect(named(await rows(layer), 'Seen')).toEqual(['springs.6']);
  });

  test('sends a fine outline once for many actions', async () => {
    const ring = Array.from({ length: 4001 }, (_, at) => ((at % 4000) * Math.PI) / 2000).map(
      (turn) => `${(10.5 + 0.4 * Math.cos(turn)).toFixed(6)} ${(45.7 + 0.2 * Math.sin(turn)).toFixed(6)}`,
    );
    await start(layer, { allowedArea: `SRID=4326;POLYGON((${ring}))` });
    await post(
      transaction(...Array.from({ length: 80 }, (_, at) => update({ name: 'Near' }, ids(1 + (at % 8))))),
    );
    expect(live.geoserver.seen.filter(({ body }) => body.includes('posList'))).toHaveLength(1);
    expect(numbers(named(await rows(layer), 'Near'))).toEqual([1, 2]);
  });
});

describe('polygons and lines', () => {
  const layer = 'edit:plots';
  const { transaction, insert, update, remove, ids } = requestsFor(layer);

  test("the upstream's error stays private, and its transaction is rolled back", async () => {
    await start(layer, { attributes: attributeRules(layer, { owner: 'NONE' }) });
    const before = await rows(layer);
    const answer = await post(transaction(remove(ids(2)), update({ code: null }, ids(1))));
    expect(answer).toContain('A mandatory attribute has no value');
    expect(answer).not.toContain(ownerMarkerPrefix);
    expect(await rows(layer)).toEqual(before);
  });

  test('under a clip, a cut geometry is not written back, and tells nothing of the rest', async () => {
    await start(layer, { allowedArea: ewkt(boxes.field), spatialFilterType: 'CLIP' });
    const geom = `<gml:MultiSurface srsName="EPSG:4326"><gml:surfaceMember>${square([11.8, 45.6, 12, 45.8])}</gml:surfaceMember></gml:MultiSurface>`;
    await expectRefused(layer, transaction(update({ geom }, ids(3))), 'cut to your area');
    const meeting = (x) =>
      `<Filter><Intersects><PropertyName>geom</PropertyName>${point(x, 45.7)}</Intersects></Filter>`;
    expect(totalOf(await post(transaction(update({ name: 'x' }, meeting(12.1)))), 'Updated')).toBe(0);
    expect(
      totalOf(
        await post(transaction(update({ name: 'x' }, meeting(11.9)), update({ geom }, ids(1)))),
        'Updated',
      ),
    ).toBe(2);
  });

  test('an area and a spatial write filter hold on a projected layer', async () => {
    const utm = requestsFor('edit:fields_utm');
    await start('edit:fields_utm', {
      allowedArea: ewkt(boxes.field),
      cqlFilterWrite: `WITHIN(geom, ${ewkt(boxes.a)})`,
    });
    const inserting = (geom) => utm.transaction(utm.insert({ geom }));
    await expectRefused(
      'edit:fields_utm',
      inserting(square([520_000, 4_910_000, 521_000, 4_911_000], '')),
      'allowed area',
    );
    await expectRefused('edit:fields_utm', inserting(square([11.4, 45.1, 11.5, 45.2])), 'write filter');
    expect(totalOf(await post(inserting(square([10.4, 45.6, 10.5, 45.7]))), 'Inserted')).toBe(1);
    expect((await rows('edit:fields_utm'))['fields_utm.5'].at[0][0][0]).toBeCloseTo(609_200, -3);
  });

  test('one transaction edits several stores, and lists new ids in its own order', async () => {
    const [roads, springs] = [requestsFor('edit:roads'), requestsFor('edit:springs')];
    await live.geoserver.restore('edit:roads', 'edit:springs', layer);
    await live.setRules({ access: 'ALLOW', roleName: 'EDITOR', workspace: 'edit' });
    const plot = insert({ geom: square(boxes.a), code: 'P' });
    const answer = await post(
      transaction(
        plot,
        springs.insert({ geom: point(10, 45) }).replace('Insert', 'Insert handle="h"'),
        plot,
        roads.update({ lanes: 9 }, roads.ids(1)),
      ),
    );
    expect(answer).toMatch(/"plots\.5".*handle="h"><ogc:FeatureId fid="springs\.9".*"plots\.6"/);
    expect((await rows('edit:roads'))['roads.1'].lanes).toBe(9);
  });

  test('an id is kept only for a caller who sees every row', async () => {
    const keeping = transaction(
      insert({ geom: square(boxes.a), code: 'P' })
        .replace('Insert>', 'Insert idgen="UseExisting">')
        .replace('plots>', 'plots gml:id="plots.77">'),
    );
    await start(layer, { cqlFilterRead: 'zone = 1' });
    await expectRefused(layer, keeping, 'UseExisting');
    await start(layer);
    await post(keeping);
    expect(await rows(layer)).toHaveProperty(['plots.77']);
  });
});
