import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { startFenceline } from '../../src/cli/app.js';
import { loadConfig } from '../../src/config/load.js';
import { call } from '../live/support/call.js';
import { basic } from '../live/support/environment.js';
import { aclOf, box } from '../policy/builders.js';
import { cases, expectDecision } from '../policy/cases.js';

const env = {
  FENCELINE_PORT: '0',
  FENCELINE_ADMIN_PORT: '0',
  FENCELINE_ADMIN_PASSWORD: 'test-password',
  FENCELINE_DATABASE: ':memory:',
  FENCELINE_LOG_LEVEL: 'silent',
  FENCELINE_AUDIT: 'off',
};
const wells = { service: 'WMS', request: 'GetMap', workspace: 'water', layer: 'wells' };
let app;

beforeAll(async () => void (app = await startFenceline(loadConfig({ env }))));
afterAll(() => app.close());
beforeEach(() =>
  app.store.write('test', async (tx) => {
    await tx.cleanup();
    tx.setAcl(aclOf());
  }),
);

const post = (path, json) =>
  call(app.adminUrl, path, { json, headers: { authorization: basic('admin', 'test-password') } });
const decide = async (question) => (await post('/api/decisions', { ...wells, ...question })).json;

async function addRules(...rules) {
  const ids = [];
  for (const [index, rule] of rules.entries()) {
    const reply = await post('/rest/geofence/rules', { Rule: { priority: index + 1, ...rule } });
    expect(reply.status, reply.text).toBe(201);
    ids.push(Number(reply.text));
  }
  return ids;
}

test.each(cases)('$name', async ({ rules, queries }) => {
  const instances = new Set(rules.flatMap((rule) => rule.instance ?? []));
  await app.store.write('test', async (tx) => {
    for (const name of instances) await tx.instances.insert({ name });
  });
  await addRules(...rules);
  for (const { query, expect } of queries) expectDecision((await post('/api/decisions', query)).json, expect);
});

test('the trace tells what each rule did in each walk', async () => {
  const [limit, allow, late] = await addRules(
    { access: 'LIMIT', limits: { allowedArea: box(0, 0, 1, 1) } },
    { access: 'ALLOW', roleName: 'A' },
    { access: 'DENY', roleName: 'A', layer: 'wells' },
  );
  const answer = await decide({ user: 'ines', roles: ['B', 'A'] });
  expect(answer).toMatchObject({ grant: 'ALLOW', revision: app.store.snapshot.revision });
  expect(answer.trace).toMatchObject([
    {
      role: 'A',
      grant: 'ALLOW',
      rules: [
        { id: limit, priority: 1, effect: 'limited' },
        { id: allow, effect: 'allowed' },
        { id: late, effect: 'unreached' },
      ],
    },
    {
      role: 'B',
      grant: 'DENY',
      reason: expect.stringMatching(/Only LIMIT/),
      rules: [{ id: limit, effect: 'discarded' }],
    },
  ]);
});

test.each([
  { who: 'a member', grant: 'ALLOW' },
  { who: 'a member, with other roles given', roles: ['B'], grant: 'DENY' },
  { who: 'a disabled member', user: { enabled: false }, grant: 'DENY' },
  { who: 'a member of a disabled group', group: { enabled: false }, grant: 'DENY' },
  { who: 'an administrator', user: { admin: true, groups: [] }, grant: 'ALLOW' },
])('the store supplies the roles of $who', async ({ who: name, user, group, roles, grant }) => {
  await app.store.write('test', async (tx) => {
    await tx.groups.insert({ name: 'A', ...group });
    await tx.users.insert({ name, groups: [{ name: 'A' }], ...user });
  });
  await addRules({ access: 'ALLOW', roleName: 'A' });
  expect((await decide({ user: name, roles })).grant).toBe(grant);
});

test.each([
  { acl: { layers: { 'water.*.r': 'B' } }, grant: 'DENY', reason: /read rule water\.\*\.r admits B/ },
  { acl: { layers: { 'water.*.w': 'B' } }, grant: 'ALLOW', reason: /Allowed by rule/ },
  {
    acl: { layers: { 'water.*.w': 'B' } },
    question: { service: 'WFS', request: 'Transaction' },
    grant: 'DENY',
    reason: /write rule/,
  },
  { acl: { services: { 'wms.*': '' } }, grant: 'DENY', reason: /service rule wms\.\* admits no role/ },
])("GeoServer's rules count too: $acl", async ({ acl, question, grant, reason }) => {
  await addRules({ access: 'ALLOW' });
  await app.store.write('test', (tx) => tx.setAcl(aclOf(acl)));
  expect(await decide(question)).toMatchObject({ grant, reason: expect.stringMatching(reason) });
});

test('admin rules show in adminRights, and open no data', async () => {
  await post('/rest/geofence/adminrules', {
    AdminRule: { priority: 1, userName: 'ines', workspace: 'water', access: 'ADMIN' },
  });
  expect(await decide({ user: 'ines' })).toMatchObject({ grant: 'DENY', adminRights: true });
  expect(await decide({ user: 'otto' })).toMatchObject({ adminRights: false });
});

test.each([
  { ip: '10.0.0' },
  { date: '2026-02-30' },
  { roles: 'A' },
  { service: undefined },
  { layers: 'wells' },
])('refuses %o, and names the field', async (fault) => {
  const reply = await post('/api/decisions', { ...wells, ...fault });
  expect([reply.status, reply.json.message]).toEqual([400, expect.stringContaining(Object.keys(fault)[0])]);
});
