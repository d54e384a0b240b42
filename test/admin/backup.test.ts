import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { verifyPassword } from '../../src/store/passwords.js';
import { ACL, EM, SA, square, useAdmin } from './harness.js';

const admin = useAdmin();
const op = (attributes, payload = '') => `<operation ${attributes}>${payload}</operation>`;
const insert = (service, payload) => op(`type="insert" service="${service}"`, payload);
const batch = (...operations) => `<batch>${operations.join('\n')}</batch>`;
const rule = (layer, priority, more = '') =>
  insert(
    'rules',
    `<rule grant="ALLOW"><position position="fixedPriority" value="${priority}"/>${more}<layer>${layer}</layer></rule>`,
  );
const exec = (...operations) => admin.post(`${SA}/batch/exec`, batch(...operations));
const backup = async (type = '') => (await admin.get(`${SA}/config/backup${type}`)).text;
const names = (table) => admin.store.snapshot[table].list().map(({ name }) => name);

describe('a batch', () => {
  test('runs every kind of operation in order', async () => {
    const [userId, groupId, ruleId] = [
      await admin.create(`${SA}/users`, { name: 'old' }),
      await admin.create(`${SA}/groups`, { name: 'OLD' }),
      await admin.addRule({ layer: 'x' }),
    ];
    const answer = await exec(
      insert('groups', '<userGroup><name>A</name></userGroup>'),
      insert(
        'users',
        '<user enabled="true"><name>ann</name><restrictedAreaWkt>MULTIPOLYGON_02</restrictedAreaWkt></user>',
      ),
      insert('instances', '<instance><name>gs</name></instance>'),
      rule('a', 5, '<user><name>ann</name></user>'),
      rule('b', 6, '<instance><name>gs</name></instance>'),
      op('type="addGroup" service="users" userName="ann" groupName="A"'),
      op(`type="addGroup" service="users" userName="ann" groupId="${groupId}"`),
      op(`type="addGroup" service="users" userId="${userId}" groupName="A"`),
      op('type="delgroup" service="users" userName="ann" groupName="A"'),
      op('type="update" service="users" name="ann"', '<user><fullName>Ann</fullName></user>'),
      op(`type="update" service="groups" id="${groupId}"`, '<userGroup enabled="false"/>'),
      op('type="update" service="instances" name="gs"', '<instance><description>d</description></instance>'),
      op(`type="update" service="rules" id="${ruleId}"`, '<rule><layer>y</layer></rule>'),
      op(`type="delete" service="users" id="${userId}"`),
      op('type="delete" service="groups" name="A"'),
      op('type="delete" service="instances" name="gs" cascade="true"'),
      op(`type="delete" service="rules" id="${ruleId}"`),
    );
    expect(answer).toMatchObject({ status: 200, text: 'OK\n' });
    expect(admin.store.snapshot.users.list()).toMatchObject([
      { name: 'ann', fullName: 'Ann', groupIds: [groupId] },
    ]);
    expect([admin.store.snapshot.groups.list(), names('instances'), admin.order()]).toMatchObject([
      [{ enabled: false }],
      [],
      '5:a',
    ]);
    expect((await exec()).status).toBe(200);
  });

  test.each([
    [insert('groups', '<userGroup><name>A</name></userGroup>'), 409],
    [op('type="delete" service="users" name="none"'), 404],
    [op('type="delete" service="rules" name="a"'), 400],
    [op('type="addGroup" service="users" userName="ann"'), 400],
    [op('type="merge" service="users"'), 400],
    [insert('users', '<userGroup><name>B</name></userGroup>'), 400],
    [rule('a', 1, '<lyer>b</lyer>'), 400],
  ])('that ends in %s gives %i, and changes nothing', async (last, status) => {
    const answer = await exec(insert('groups', '<userGroup><name>A</name></userGroup>'), last);
    expect(answer).toMatchObject({ status, text: expect.stringMatching(/^batch\.operation\[2\].*line 2/) });
    expect(names('groups')).toEqual([]);
  });
});

describe('backup and restore', () => {
  async function fill() {
    await admin.create(`${SA}/groups`, { name: 'A <&>', enabled: false, extId: 'g' });
    await admin.create(`${SA}/users`, { name: 'root', admin: true });
    await admin.create(`${SA}/users`, {
      name: 'zoë',
      password: 'clear-user',
      extId: 'u',
      fullName: 'Zoë',
      emailAddress: 'z@example.org',
      groups: ['A <&>'],
    });
    await admin.create(`${SA}/instances`, {
      name: 'gs',
      description: 'd',
      baseURL: 'http://gs.example',
      username: 'u',
      password: 'clear-instance',
    });
    await admin.addRule({ priority: 3, instance: 'gs', userName: 'root', layer: 'a' });
    await admin.create(`${EM}/adminrules`, {
      roleName: 'B',
      instance: 'unstored',
      addressRange: '10.0.0.0/8',
      access: 'ADMIN',
    });
    await admin.post(`${ACL}/layers`, { 'a.b.r': 'A' });
  }

  test('give the same document again, keep passwords working, and spare administrators and ACLs', async () => {
    await fill();
    const first = await backup();
    expect(first).not.toMatch(/clear-|<name>root/);

    expect((await admin.put(`${SA}/config/cleanup`)).status).toBe(200);
    expect([names('users'), names('groups'), names('instances'), await backup()]).toEqual([
      ['root'],
      [],
      [],
      expect.not.stringContaining('operation'),
    ]);

    expect(await admin.put(`${SA}/config/restore`, first)).toMatchObject({ status: 200, text: first });
    const { users, groups, instances, policy } = admin.store.snapshot;
    expect(users.byName('zoë')).toMatchObject({
      extId: 'u',
      fullName: 'Zoë',
      emailAddress: 'z@example.org',
      groupIds: [groups.byName('A <&>').id],
    });
    expect(await verifyPassword('clear-user', users.byName('zoë').passwordHash)).toBe(true);
    expect(admin.store.decrypt(instances.byName('gs').encryptedPassword)).toBe('clear-instance');
    expect([...policy.adminRules]).toMatchObject([{ instance: 'unstored', addressRange: '10.0.0.0/8' }]);
    expect([groups.list()[0].enabled, policy.acl.layers.length]).toEqual([false, 3]);
  });

  test.each(['groups', 'users', 'instances', 'rules', 'adminrules'])('take the %s alone', async (service) => {
    await fill();
    expect((await backup(`/${service}`)).match(/service="\w+"/g)).toEqual([`service="${service}"`]);
  });

  test.each([
    [rule('b', 1, '<group><name>none</name></group>'), 404],
    [rule('b', 'x'), 400],
    ['<operation', 400],
  ])('change nothing when %s fails', async (last, status) => {
    await fill();
    const before = admin.store.snapshot;
    expect((await admin.put(`${SA}/config/restore`, batch(rule('a', 1), last))).status).toBe(status);
    expect(admin.store.snapshot).toBe(before);
  });

  test("take GeoFence's own backups, with their administrators and tied priorities", async () => {
    await fill();
    await admin.put(`${SA}/users/name/root`, { groups: ['A <&>'] });
    const document = batch(
      insert('groups', '<userGroup><name>A &lt;&amp;></name></userGroup>'),
      insert('users', '<user admin="false"><name>root</name></user>'),
      rule('a', 1),
      rule('b', 1),
      rule('c', 2),
      rule('d', 9),
    );
    expect((await admin.put(`${SA}/config/restore`, document)).status).toBe(200);
    expect([admin.order(), admin.store.snapshot.users.list()]).toMatchObject([
      '1:a 2:b 3:c 9:d',
      [{ name: 'root', admin: true, groupIds: { length: 1 } }],
    ]);
  });

  test('lose nothing of any rule', async () => {
    const some = (fields) => fc.record(fields, { requiredKeys: [] });
    const name = fc
      .string({ unit: fc.constantFrom(...'aZ ._<&"\'é地'), minLength: 1 })
      .map((text) => `n${text}`);
    const limits = {
      allowedArea: fc.constantFrom(square, 'POLYGON((0 0,\r\n0 1,1 1,0 0))'),
      spatialFilterType: fc.constantFrom('CLIP', 'INTERSECT'),
      catalogMode: fc.constantFrom('HIDE', 'MIXED'),
    };
    const attribute = fc.record(
      { name, dataType: name, accessType: fc.constantFrom('NONE', 'READWRITE') },
      { requiredKeys: ['name', 'accessType'] },
    );
    const details = some({
      ...limits,
      layerType: fc.constant('RASTER'),
      defaultStyle: name,
      cqlFilterRead: fc.constant("a < 1\n\tOR b = '&'"),
      cqlFilterWrite: fc.constant('EXCLUDE'),
      allowedStyles: fc.array(name),
      attributes: fc.array(attribute, { maxLength: 1 }),
    });
    const match = some({
      userName: name,
      roleName: name,
      instance: name,
      service: name,
      request: name,
      subfield: name,
      workspace: name,
      addressRange: fc.constant('::1/128'),
      validAfter: fc.constant('2025-01-01'),
      validBefore: fc.constant('2026-01-01'),
    });
    const rules = fc.sample(
      fc.tuple(
        match,
        fc.constantFrom('ALLOW', 'DENY', 'LIMIT'),
        some({ limits: some(limits) }),
        some({ layerDetails: details }),
      ),
      { seed: 1, numRuns: 300 },
    );
    for (const [index, [fields, access, limited, detailed]] of rules.entries()) {
      await admin.addRule({
        ...fields,
        priority: index * 2 - 50,
        layer: `l${index}`,
        access,
        ...(access !== 'DENY' && limited),
        ...(access === 'ALLOW' && detailed),
      });
    }
    const contents = () => admin.rules().map(({ id, ...content }) => content);
    const before = contents();
    await admin.put(`${SA}/config/restore`, await backup()).then(({ status }) => expect(status).toBe(200));
    expect(contents()).toEqual(before);
  });
});
