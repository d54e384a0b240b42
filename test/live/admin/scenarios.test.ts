import { beforeAll, expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import { areaOf, getFeature, idsIn } from '../wfs/support.js';

const live = useLive(import.meta.url);
const rules = '/geoserver/rest/geofence/rules';
const parcels = { workspace: 'demo', layer: 'parcels' };
const features = (id, as) => live.fetch('/wfs', { ...getFeature(id), as });
const directIds = async (id, cql_filter?) => idsIn(await live.direct('/wfs', getFeature(id, { cql_filter })));

beforeAll(async () => {
  await live.addUser('user1', ['FIELD']);
  await live.addUser('user2', ['OTHER']);
});

test('a rule change holds for the very next request', async () => {
  await live.setRules();
  const seen = async () => {
    const { text } = await live.fetch('/wfs', {
      as: 'user1',
      params: { service: 'WFS', request: 'GetCapabilities' },
    });
    const reply = await features('demo:parcels', 'user1');
    return [text.includes('demo:parcels'), reply.text.includes('ExceptionReport') ? 'refused' : idsIn(reply)];
  };
  expect(await seen()).toEqual([false, 'refused']);
  const { text: id } = await live.admin(rules, {
    json: { Rule: { roleName: 'FIELD', ...parcels, access: 'ALLOW' } },
  });
  expect(await seen()).toEqual([true, await directIds('demo:parcels')]);
  await live.admin(`${rules}/id/${id}`, { json: { Rule: { layerDetails: { cqlFilterRead: 'zone = 2' } } } });
  expect(await seen()).toEqual([true, await directIds('demo:parcels', 'zone = 2')]);
  await live.admin(`${rules}/id/${id}`, { method: 'DELETE' });
  expect(await seen()).toEqual([false, 'refused']);
});

test("replacing a layer's rules in a batch never lets the wrong user in or shuts the right one out", async () => {
  const three = [
    { userName: 'user2', ...parcels, access: 'DENY' },
    { userName: 'user1', ...parcels, access: 'ALLOW' },
    { ...parcels, access: 'ALLOW' },
  ];
  await live.setRules(...three);
  const before = (await live.admin(`${rules}.json`)).json.rules;
  const replace = (last) => {
    const deletes = before.map(({ id }) => ({ '@service': 'rules', '@type': 'delete', '@id': id }));
    const inserts = three
      .with(2, last)
      .map((rule, priority) => ({ '@service': 'rules', '@type': 'insert', Rule: { ...rule, priority } }));
    return live.admin('/geoserver/rest/geofence/batch/exec', {
      json: { Batch: { operations: [...deletes, ...inserts] } },
    });
  };
  const expected = await directIds('demo:parcels');
  const keepAsking = async () => {
    for (let round = 0; round < 10; round++) {
      const [allowed, denied] = await Promise.all([
        features('demo:parcels', 'user1'),
        features('demo:parcels', 'user2'),
      ]);
      expect([idsIn(allowed), denied.text]).toEqual([expected, expect.stringContaining('ExceptionReport')]);
    }
  };

  const [failed] = await Promise.all([replace({ ...three[2], addressRange: 'x' }), keepAsking()]);
  expect([failed.status, (await live.admin(`${rules}.json`)).json.rules]).toEqual([400, before]);
  expect((await Promise.all([replace(three[2]), keepAsking()]))[0].status).toBe(200);
});

test('an area sent over REST is kept and enforced, also after a restore', async () => {
  await live.setRules();
  const area = areaOf(boxes.field);
  await live.admin(rules, {
    xml: `<Rule><roleName>FIELD</roleName><workspace>demo</workspace><layer>wells</layer><access>ALLOW</access><layerDetails>
      <allowedArea>${area}</allowedArea><catalogMode>MIXED</catalogMode>
      <attribute><name>the_geom</name><accessType>READONLY</accessType></attribute></layerDetails></Rule>`,
  });
  const inArea = await directIds('demo:wells', `INTERSECTS(the_geom, ${area})`);
  expect(inArea).not.toEqual(await directIds('demo:wells'));
  const check = async () => {
    const [{ layerDetails }] = (await live.admin(`${rules}.json`)).json.rules;
    expect(layerDetails).toMatchObject({
      allowedArea: area,
      catalogMode: 'MIXED',
      attributes: [{ name: 'the_geom' }],
    });
    expect((await live.admin(rules)).text).toContain(`<allowedArea>${area}</allowedArea>`);
    expect(idsIn(await features('demo:wells', 'user1'))).toEqual(inArea);
  };
  await check();

  const { body } = await live.admin('/geofence/rest/config/backup');
  await live.admin('/geofence/rest/config/cleanup', { method: 'PUT' });
  await live.admin('/geofence/rest/config/restore', { method: 'PUT', body });
  await check();
});
