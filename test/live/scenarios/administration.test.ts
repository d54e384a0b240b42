import { expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import { allow, deny } from '../support/rules.js';
import { idsIn } from '../wfs/support.js';
import { exceptionOf, expectSameBytes, meets } from '../wms/support.js';
import { overHttp, rulesPath } from './support.js';

const live = useLive(import.meta.url);
const { given, addRule, mapAs, directMap, featuresAs, directFeatures } = overHttp(live);
const parcels = 'demo:parcels';
const storedRules = async () => (await live.admin(`${rulesPath}.json`)).json.rules;

test('an area sent over REST reads back and is enforced, also after a restore', async () => {
  await given({ user1: ['FIELD'] });
  const area = 'SRID=4326;MULTIPOLYGON (((10 45, 12 45, 12 46, 10 46, 10 45)))';
  await live.admin(rulesPath, {
    xml: `<Rule><roleName>FIELD</roleName><workspace>demo</workspace><layer>wells</layer><access>ALLOW</access>
      <layerDetails><allowedArea>${area}</allowedArea><catalogMode>MIXED</catalogMode>
        <attribute><name>owner</name><accessType>NONE</accessType></attribute>
        <attribute><name>the_geom</name><accessType>READONLY</accessType></attribute>
      </layerDetails></Rule>`,
  });
  const inArea = idsIn(await directFeatures('demo:wells', { cql_filter: meets('the_geom', boxes.field) }));
  expect(inArea).toHaveLength(6);
  const expectKept = async () => {
    const attributes = [
      { name: 'owner', accessType: 'NONE' },
      { name: 'the_geom', accessType: 'READONLY' },
    ];
    expect(await storedRules()).toMatchObject([
      { layerDetails: { allowedArea: area, catalogMode: 'MIXED', attributes } },
    ]);
    const { text } = await live.admin(rulesPath);
    for (const value of [area, 'MIXED', ...attributes.flatMap(Object.values)]) {
      expect(text).toContain(`>${value}<`);
    }
    expect(idsIn(await featuresAs('user1', 'demo:wells'))).toEqual(inArea);
  };
  await expectKept();

  const { body } = await live.admin('/geofence/rest/config/backup');
  await given({});
  expect(await storedRules()).toEqual([]);
  await live.admin('/geofence/rest/config/restore', { method: 'PUT', body });
  await expectKept();
});

test("replacing a layer's rules in a batch never lets the wrong user in or shuts the right one out", async () => {
  const three = [
    { ...deny(parcels), userName: 'user2' },
    { ...allow(parcels), userName: 'user1' },
    allow(parcels),
  ];
  await given({ user1: [], user2: [] }, ...three);
  const before = await storedRules();
  const expected = await directMap(parcels);

  /** Both users ask for maps from before the batch is sent until after it is answered. */
  async function replaceWith(rules) {
    const deletes = before.map(({ id }) => ({ '@service': 'rules', '@type': 'delete', '@id': id }));
    const inserts = rules.map((rule, priority) => ({
      '@service': 'rules',
      '@type': 'insert',
      Rule: { ...rule, priority },
    }));
    let status: number;
    const keepAsking = async (user: string, check) => {
      while (!status) check(await mapAs(user, parcels));
      check(await mapAs(user, parcels));
    };
    await Promise.all([
      keepAsking('user1', (reply) => expectSameBytes(reply, expected)),
      keepAsking('user2', (reply) => expect(exceptionOf(reply).code).toBe('LayerNotDefined')),
      live
        .admin('/geoserver/rest/geofence/batch/exec', {
          json: { Batch: { operations: [...deletes, ...inserts] } },
        })
        .then((reply) => (status = reply.status)),
    ]);
    return status;
  }

  expect(await replaceWith(three.with(2, { ...three[2], addressRange: 'nowhere' }))).toBe(400);
  expect(await storedRules()).toEqual(before);
  expect(await replaceWith(three)).toBe(200);
  const after = await storedRules();
  expect(after.map(({ access, priority }) => [priority, access])).toEqual([
    [0, 'DENY'],
    [1, 'ALLOW'],
    [2, 'ALLOW'],
  ]);
  expect(after.filter((rule) => before.some(({ id }) => id === rule.id))).toEqual([]);
});

test('a rule change holds for the very next request', async () => {
  await given({ user1: ['FIELD'] });
  const seen = async () => {
    const listings = ['WFS', 'WMS'].map((service) =>
      live.fetch('/ows', { as: 'user1', params: { service, request: 'GetCapabilities' } }),
    );
    const [reply, ...listed] = await Promise.all([featuresAs('user1', parcels), ...listings]);
    const rows = reply.text.includes('ExceptionReport') ? 'refused' : idsIn(reply);
    return [...listed.map(({ text }) => text.includes(parcels)), rows];
  };
  const [all, filtered] = [
    await directFeatures(parcels),
    await directFeatures(parcels, { cql_filter: 'zone = 2' }),
  ];

  expect(await seen()).toEqual([false, false, 'refused']);
  const rule = `${rulesPath}/id/${await addRule(1, { ...allow(parcels), roleName: 'FIELD' })}`;
  expect(await seen()).toEqual([true, true, idsIn(all)]);
  await live.admin(rule, { json: { Rule: { layerDetails: { cqlFilterRead: 'zone = 2' } } } });
  expect(await seen()).toEqual([true, true, idsIn(filtered)]);
  await live.admin(rule, { method: 'DELETE' });
  expect(await seen()).toEqual([false, false, 'refused']);
});
