import { describe, expect, test } from 'vitest';
import { rowMarker, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { middleDistrict } from './districts.js';
import { getFeature, versions } from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest' });
const tagsIn = ({ text }) => text.match(/ROWMARK\w+/g) ?? [];

describe.each([
  { id: 'edit:districts', srid: 4326, geometry: 'geom' },
  { id: 'edit:districts_shp', srid: 4326, geometry: 'the_geom' },
  { id: 'edit:districts_utm', srid: 4326, geometry: 'geom' },
  { id: 'edit:districts_utm', srid: 32632, geometry: 'geom' },
])('a clip to one of $id, rounded in EPSG:$srid,', ({ id, srid, geometry }) => {
  const clip = middleDistrict(id, srid);
  const own = [rowMarker(id, 5)];
  const ask = async (params) => {
    await live.setRules(allow(id, clip));
    return live.fetch('/wfs', getFeature(id, params));
  };

  test('overlaps its neighbours', async () => {
    const outline = `${geometry}, ${clip.allowedArea}`;
    const cql_filter = `INTERSECTS(${outline}) AND NOT TOUCHES(${outline})`;
    const direct = await live.direct('/wfs', getFeature(id, { cql_filter, outputFormat: 'csv' }));
    expect(tagsIn(direct).length).toBeGreaterThan(1);
  });

  test.each([
    ...versions.map((version) => ({ version })),
    { outputFormat: 'json' },
    { outputFormat: 'csv' },
    { outputFormat: 'csv', propertyName: 'tag' },
    { srsName: 'EPSG:3857' },
    { bbox: '10,45,11,46,EPSG:4326' },
    { request: 'GetPropertyValue', valueReference: 'tag' },
  ])('gives that district alone for %j', async (params) => {
    expect(tagsIn(await ask(params))).toEqual(own);
  });

  test('counts and pages it alone', async () => {
    expect((await ask({ resultType: 'hits' })).text).toContain('numberMatched="1"');
    const page = (startIndex) => ask({ outputFormat: 'json', count: 1, startIndex });
    const first = await page(0);
    expect([tagsIn(first), first.json.numberMatched, tagsIn(await page(1))]).toEqual([own, 1, []]);
  });

  test('gives it alone in OGC API Features', async () => {
    await live.setRules(allow(id, clip));
    const items = `/ogc/features/v1/collections/${id}/items`;
    const all = await live.fetch(items);
    expect([tagsIn(all), all.json.numberMatched]).toEqual([own, 1]);
    for (const neighbour of [2, 4, 6, 8]) {
      expect((await live.fetch(`${items}/${neighbour}`)).status).toBe(404);
    }
  });
});

test.each([
  { id: 'edit:lanes', srid: 4326 },
  { id: 'edit:lanes_utm', srid: 4326 },
  { id: 'edit:lanes_utm', srid: 32632 },
])(
  'keeps the lines of $id along and across a border in EPSG:$srid, not those that end on it',
  async ({ id, srid }) => {
    const clip = middleDistrict(id, srid);
    await live.setRules(allow(id, clip));
    const cql_filter = `INTERSECTS(geom, ${clip.allowedArea}) AND name LIKE 'Spur%'`;
    expect(tagsIn(await live.direct('/wfs', getFeature(id, { cql_filter })))).not.toEqual([]);
    for (const version of versions) {
      const reply = await live.fetch('/wfs', getFeature(id, { version }));
      expect(tagsIn(reply).sort()).toEqual([rowMarker(id, 1), rowMarker(id, 2)]);
    }
    expect((await live.fetch('/wfs', getFeature(id, { resultType: 'hits' }))).text).toContain(
      'numberMatched="2"',
    );
  },
);
