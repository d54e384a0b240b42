import { beforeAll, describe, expect, test } from 'vitest';
import { useLive } from '../support/index.js';

const view = {
  request: 'GetMap',
  version: '1.1.1',
  srs: 'EPSG:4326',
  bbox: '9,44,13,47',
  width: 80,
  height: 60,
  format: 'image/png',
};

describe.each(['ogc', 'rest'] as const)('with the catalog over %s', (catalog) => {
  const live = useLive(import.meta.url, { catalog });
  const mapOf = async (ask, params) =>
    (await ask('/wms', { as: 'ann', params: { ...view, ...params } })).body;

  beforeAll(() => live.addUser('ann', ['FIELD']));

  test.each([
    'unlisted',
    'demo:region',
    'demo:utilities',
    'demo:park',
    'overview',
    'lakes',
    'intl:old town',
    'реки',
  ])('%s is drawn as GeoServer draws it', async (layers) => {
    await live.setRules({ access: 'ALLOW', roleName: 'FIELD' });
    const direct = await mapOf(live.direct, { layers });
    expect(direct.toString('latin1', 1, 4)).toBe('PNG');
    expect(await mapOf(live.fetch, { layers })).toEqual(direct);
  });

  test('a rule on a nested group counts in the outer one', async () => {
    await live.setRules({ access: 'DENY', layer: 'network' }, { access: 'ALLOW' });
    const rest = await mapOf(live.direct, { layers: 'demo:ortho,demo:parcels', styles: ',parcels_zone' });
    expect(await mapOf(live.fetch, { layers: 'demo:region' })).toEqual(rest);
  });
});
