import { describe, expect, test } from 'vitest';
import { useSite } from './support.js';

const site = useSite();
const ids = async (query) =>
  (await site.api('GET', `rules?${new URLSearchParams(query)}`)).json.items.map((rule) => rule.id);

describe('rules', () => {
  test('are listed by window and by filter, without their areas', async () => {
    expect(await ids({ offset: 2, limit: 3 })).toEqual([3, 4, 5]);
    expect(await ids({ filter: 'reserve LIMIT' })).toEqual([4, 5]);
    expect(await ids({ filter: 'island:parcels', offset: 1, limit: 2 })).toEqual([4, 6]);
    expect(await ids({ filter: '#9 #2' })).toEqual([2, 9]);
    const { json } = await site.api('GET', 'rules?filter=orchard');
    expect(json).toMatchObject({
      total: 15,
      matched: 1,
      items: [{ id: 8, limitedBy: ['filter', 'attributes'] }],
    });
    expect(json.items[0]).not.toHaveProperty('layerDetails');
  });

  test.each([
    ['first', [3, 1, 2, 4, 5]],
    ['last', [1, 2, 4, 5, 6]],
    [{ before: 2 }, [1, 3, 2, 4, 5]],
    [{ after: 5 }, [1, 2, 4, 5, 3]],
    [{ before: 3 }, [1, 2, 3, 4, 5]],
    [{ priority: 0 }, [3, 1, 2, 4, 5]],
  ])('move to %o', async (place, order) => {
    expect((await site.api('POST', 'rules/3/move', { place })).status).toBe(204);
    expect(site.order().slice(0, 5)).toEqual(order);
  });

  test('refuse an edit of an older version, and not of a moved rule', async () => {
    const { version } = (await site.api('GET', 'rules/1')).json;
    const put = (access) =>
      site.api('PUT', 'rules/1', { rule: { access, roleName: 'PLANNING' }, ifVersion: version });
    await site.api('POST', 'rules/1/move', { place: 'last' });
    expect((await put('DENY')).status).toBe(200);
    expect((await put('ALLOW')).status).toBe(412);
    expect((await site.api('DELETE', `rules/1?ifVersion=${version}`)).status).toBe(412);
    expect((await site.api('GET', 'rules/1')).json).toMatchObject({ access: 'DENY', index: 14 });
  });

  test.each([
    [{ access: 'ALLOW', layer: 'a', layerDetails: { cqlFilterRead: 'a = ' } }, 400, /cqlFilterRead.*column/],
    [{ access: 'ALLOW', role: 'A' }, 400, /role/],
    [{ access: 'DENY', roleName: 'PLANNING', workspace: 'island' }, 409, /rule 1 matches/],
  ])('refuse %j', async (rule, status, message) => {
    expect(await site.api('POST', 'rules', { rule })).toMatchObject({
      status,
      json: { message: expect.stringMatching(message) },
    });
  });

  test('have findings that follow each change', async () => {
    expect((await site.api('GET', 'findings')).json.findings).toMatchObject([{ ruleIds: [8] }]);
    const { id } = (await site.api('POST', 'rules', { rule: { access: 'LIMIT', layer: 'gone' } })).json;
    const { findings } = (await site.api('GET', 'findings')).json;
    expect(
      findings
        .filter((one) => one.ruleIds[0] === id)
        .map((one) => one.code)
        .sort(),
    ).toEqual(['limit-without-allow', 'missing-layer']);
  });

  test('for administration have the same routes', async () => {
    await site.api('POST', 'admin-rules', { rule: { access: 'ADMIN', roleName: 'SURVEY', workspace: '' } });
    expect((await site.api('GET', 'admin-rules')).json.items).toEqual([
      { id: 1, priority: 1, access: 'ADMIN', roleName: 'SURVEY', version: expect.any(String) },
    ]);
  });
});

describe('the directory', () => {
  test('never shows a password, and refuses a stale edit', async () => {
    const { json: user } = await site.api('POST', 'users', {
      name: 'Ана',
      fields: { password: 'hush', groups: ['SURVEY'] },
    });
    await site.api('POST', 'instances', { name: 'gs', fields: { password: 'hush' } });
    expect(user).toMatchObject({ name: 'Ана', groups: ['SURVEY'], hasPassword: true });
    for (const path of ['users', 'instances']) {
      expect(String((await site.api('GET', path)).bytes)).not.toMatch(/hush|scrypt|Hash|encrypted/);
    }
    expect((await site.api('GET', 'groups?filter=surv')).json.items).toMatchObject([{ members: 2 }]);
    const put = (fields) => site.api('PUT', `users/${user.id}`, { fields, ifVersion: user.version });
    expect([(await put({ fullName: 'A' })).status, (await put({ fullName: 'B' })).status]).toEqual([
      200, 412,
    ]);
  });

  test('keeps administrators from locking themselves out', async () => {
    const path = `users/${site.store.snapshot.users.byName('admin').id}`;
    for (const fields of [{ admin: false }, { enabled: false }]) {
      expect((await site.api('PUT', path, { fields })).status).toBe(400);
    }
    expect((await site.api('DELETE', path)).status).toBe(400);
  });

  test("deletes a group's rules only when asked to", async () => {
    expect((await site.api('DELETE', 'groups/1')).status).toBe(409);
    expect((await site.api('DELETE', 'groups/1?cascade=true')).status).toBe(204);
    expect(site.order()).not.toContain(1);
  });

  test('knows the roles that only rules name', async () => {
    await site.api('POST', 'rules', { rule: { access: 'ALLOW', roleName: 'SURVEY_EAST' } });
    expect((await site.api('GET', 'roles?filter=survey')).json.items).toEqual(['SURVEY', 'SURVEY_EAST']);
  });
});

test('the ACL is replaced whole, in the given order, and only from its latest version', async () => {
  const { version, ...acl } = (await site.api('GET', 'acl')).json;
  const rest = [{ resource: '/rest/about/**;GET', roles: 'A' }, ...acl.rest];
  const changed = { ...acl, catalogMode: 'MIXED', layers: [{ resource: 'island.*.r', roles: 'A,B' }], rest };
  expect((await site.api('PUT', 'acl', { ...changed, ifVersion: version })).status).toBe(200);
  expect(site.store.snapshot.policy.acl).toEqual(changed);
  expect((await site.api('PUT', 'acl', { ...acl, ifVersion: version })).status).toBe(412);
  for (const layers of [[{ resource: 'island', roles: 'A' }], [...acl.layers, ...acl.layers]]) {
    expect((await site.api('PUT', 'acl', { ...acl, layers })).status).toBe(422);
  }
});

test('a backup restores, and a broken one changes nothing', async () => {
  const backup = String((await site.api('GET', 'backup')).bytes);
  await site.api('DELETE', 'rules/1');
  expect((await site.api('PUT', 'backup', backup.slice(0, -20))).status).toBe(400);
  expect(site.rules()).toHaveLength(14);
  expect((await site.api('PUT', 'backup', backup)).json).toEqual({
    rules: 15,
    users: 6,
    groups: 5,
    instances: 0,
  });
});
