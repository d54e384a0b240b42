import { describe, expect, test } from 'vitest';
import { circle } from '../../support/shapes.js';
import { useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { getFeature, idsIn } from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest' });
const outline = `SRID=4326;${circle([10.2, 45.5], 1.8, 600)}`;
const inside = '9.8,45.05,11,45.95';
const onEdge = '11.2,45,12.8,46';

async function compare(layer, geometry, box, srs = 'EPSG:4326') {
  const json = { outputFormat: 'json' };
  const proxied = await live.fetch('/wfs', getFeature(layer, { ...json, bbox: `${box},${srs}` }));
  // Too long for a URL, if it holds the whole outline.
  const sentWhole = live.geoserver.seen.at(-1).method === 'POST';
  const cql_filter = `INTERSECTS(${geometry}, ${outline}) AND BBOX(${geometry}, ${box}, '${srs}')`;
  const direct = await live.direct('/wfs', { form: getFeature(layer, { ...json, cql_filter }).params });
  expect(idsIn(direct)).not.toEqual([]);
  expect(idsIn(proxied)).toEqual(idsIn(direct));
  return { sentWhole };
}

describe.each(['INTERSECT', 'CLIP'])('under a large %s area', (spatialFilterType) => {
  const limit = (layer) => live.setRules(allow(layer, { allowedArea: outline, spatialFilterType }));

  test.each(['demo:parcels', 'demo:roads', 'demo:permits'])(
    'a box inside it gets the same rows of %s without the outline being sent',
    async (layer) => {
      await limit(layer);
      expect(await compare(layer, 'geom', inside)).toEqual({ sentWhole: false });
    },
  );

  test('so does a box in Web Mercator', async () => {
    await limit('demo:parcels');
    const box = '1180000,5670000,1247000,5748000';
    expect(await compare('demo:parcels', 'geom', box, 'EPSG:3857')).toEqual({ sentWhole: false });
  });

  test('a box on its edge gets the same points', async () => {
    await limit('demo:wells');
    await compare('demo:wells', 'the_geom', onEdge);
  });

  test('a box on its edge sends the outline for lines, which may meet it elsewhere', async () => {
    await limit('demo:roads');
    expect(await compare('demo:roads', 'geom', onEdge)).toEqual({ sentWhole: true });
  });

  test('a box that is only one of several choices does not narrow it', async () => {
    await limit('demo:wells');
    const ask = (cql_filter) => live.fetch('/wfs', getFeature('demo:wells', { cql_filter }));
    const either = await ask(`BBOX(the_geom, 11,45.5,11.01,45.51, 'EPSG:4326') OR depth > -1`);
    expect(idsIn(either)).toEqual(idsIn(await ask('depth > -1')));
  });
});
