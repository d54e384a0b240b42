import { expect, test } from 'vitest';
import { findKey } from '../../src/store/keys.js';
import { verifyPassword } from '../../src/store/passwords.js';
import { allow, at, contentOf, onEachEngine, open, write } from './support.js';

const ann = { name: 'ann' };
const staff = { name: 'staff' };
const names = (table) => table.list().map(({ name }) => name);
const issue = (tx, purpose, more) => tx.keys.issue({ purpose, userName: 'ann', roles: [], ...more });

onEachEngine((newDatabase) => {
  async function populated(options) {
    const database = await newDatabase();
    const store = await open(database, options);
    await write(store, async (tx) => {
      await tx.groups.insert({ ...staff, extId: 'g1' });
      await tx.users.insert({ ...ann, extId: 'u1', fullName: 'Ann', groups: [staff] });
      await tx.users.insert({ name: 'root', admin: true, groups: [staff] });
      await tx.instances.insert({ name: 'gs', baseUrl: 'http://gs/geoserver', password: 'pässword' });
    });
    return { store, reopen: (others = options) => open(database, others) };
  }

  test.each([`O'Brien"; drop table users; --`, 'Ζωή 山田 🌍', '__proto__', 'ANN', '007'])(
    'keeps the name %s',
    async (name) => {
      const { store, reopen } = await populated();
      await write(store, (tx) => tx.users.insert({ name, fullName: name }));
      expect((await reopen()).snapshot.users.get({ name })).toMatchObject({
        name,
        fullName: name,
        enabled: true,
        admin: false,
      });
    },
  );

  test.each([
    ['DUPLICATE', 'User already exists: ann', (tx) => tx.users.insert(ann)],
    ['DUPLICATE', 'already has the extId', (tx) => tx.groups.insert({ name: 'x', extId: 'g1' })],
    ['DUPLICATE', 'already has the extId', (tx) => tx.users.update({ name: 'root' }, { extId: 'u1' })],
    ['NOT_FOUND', 'Group not found: id 9', (tx) => tx.users.insert({ name: 'x', groups: [{ id: 9 }] })],
    ['NOT_FOUND', 'Instance not found: x', (tx) => tx.instances.delete({ name: 'x' })],
    ['INVALID', 'name: it is missing', (tx) => tx.groups.insert({ name: ' ' })],
    ['INVALID', 'cannot be a name', (tx) => tx.groups.insert({ name: '*' })],
    ['INVALID', 'control character', (tx) => tx.users.insert({ name: 'a\nb' })],
    ['INVALID', 'longer than 255', (tx) => tx.users.insert({ name: 'x'.repeat(256) })],
    ['INVALID', 'fullName', (tx) => tx.users.update(ann, { fullName: 'a\0b' })],
    ['INVALID', 'fullName', (tx) => tx.users.update(ann, { fullName: '\ud800' })],
    ['INVALID', 'passwordHash', (tx) => tx.users.update(ann, { passwordHash: 'clear' })],
    [
      'INVALID',
      'passwordHash',
      (tx) =>
        tx.users.update(ann, { passwordHash: `$scrypt$ln=30,r=8,p=1$${'a'.repeat(22)}$${'a'.repeat(43)}` }),
    ],
    [
      'INVALID',
      'encryptedPassword',
      (tx) => tx.instances.update({ name: 'gs' }, { encryptedPassword: 'clear' }),
    ],
    ['INVALID', 'expiresAt', (tx) => issue(tx, 'authkey', { expiresAt: 'soon' })],
  ])('refuses with %s, %s', async (code, message, edit) => {
    const { store } = await populated();
    await expect(write(store, edit)).rejects.toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });

  test('an update keeps what is absent, clears what is empty, and leaves older snapshots alone', async () => {
    const { store, reopen } = await populated();
    const before = store.snapshot;
    await write(store, (tx) => tx.users.update(ann, { fullName: '', enabled: false }));
    expect(store.snapshot.users.get(ann)).toMatchObject({
      extId: 'u1',
      fullName: undefined,
      enabled: false,
      groupIds: [1],
    });
    expect(before.users.get(ann).enabled).toBe(true);
    expect(store.snapshot.groups).toBe(before.groups);
    expect(contentOf(await reopen())).toEqual(contentOf(store));
  });

  test('joining and leaving can be repeated, and a deleted group loses its members', async () => {
    const { store, reopen } = await populated();
    await write(store, async (tx) => {
      await tx.groups.insert({ name: 'more' });
      for (const step of ['join', 'join']) await tx.users[step](ann, { name: 'more' });
      for (const step of ['leave', 'leave']) await tx.users[step]({ name: 'root' }, { name: 'more' });
      expect(tx.users.get(ann).groupIds).toEqual([1, 2]);
      await tx.groups.delete(staff);
      await tx.groups.insert(staff);
      expect(tx.groups.size).toBe(2);
    });
    expect(store.snapshot.users.list().map(({ groupIds }) => groupIds)).toEqual([[2], []]);
    expect(contentOf(await reopen())).toEqual(contentOf(store));
  });

  test.each([
    ['users', 'userName', 'ann'],
    ['groups', 'roleName', 'staff'],
    ['instances', 'instance', 'gs'],
  ])('deleting from %s needs cascade while a rule names the entity', async (table, field, name) => {
    const { store } = await populated();
    await write(store, async (tx) => {
      await tx.rules.insert(allow('named', { [field]: name }), at(1));
      await tx.rules.insert(allow('other'), at(2));
      await tx.adminRules.insert({ access: 'ADMIN', [field]: name }, at(1));
    });
    await expect(write(store, (tx) => tx[table].delete({ name }))).rejects.toMatchObject({ code: 'IN_USE' });
    await write(store, (tx) => tx[table].delete({ name }, { cascade: true }));
    expect(contentOf(store)).toMatchObject({ rules: [{ layer: 'other' }], adminRules: [] });
    expect(store.snapshot[table].byName(name)).toBeUndefined();
  });

  test('a delete sees rules written earlier in its transaction', async () => {
    const { store } = await populated();
    const edit = write(store, async (tx) => {
      await tx.instances.delete({ name: 'gs' });
      await tx.rules.insert(allow('x', { userName: 'ann' }), at(1));
      await tx.users.delete(ann);
    });
    await expect(edit).rejects.toMatchObject({ code: 'IN_USE' });
  });

  test('cleanup keeps administrators and ACLs', async () => {
    const { store, reopen } = await populated();
    await write(store, async (tx) => {
      await tx.rules.insert(allow('x'), at(1));
      await tx.adminRules.insert({ access: 'ADMIN' }, at(1));
      tx.setAcl({ ...tx.acl, catalogMode: 'CHALLENGE' });
    });
    await write(store, (tx) => tx.cleanup());
    const empty = { rules: [], adminRules: [], groups: [], instances: [] };
    expect(contentOf(await reopen())).toMatchObject({
      ...empty,
      users: [{ name: 'root', groupIds: [] }],
      acl: { catalogMode: 'CHALLENGE' },
    });
  });

  test('a password is stored as a hash, which another user record can take over', async () => {
    const { store } = await populated();
    const { passwordHash } = await write(store, (tx) => tx.users.update(ann, { password: 'caf\u00e9' }));
    expect(passwordHash).toMatch(/^\$scrypt\$/);
    const restored = await write(store, (tx) => tx.users.insert({ name: 'copy', passwordHash }));
    expect(await verifyPassword('cafe\u0301', restored.passwordHash)).toBe(true);
    expect(await verifyPassword('cafe', restored.passwordHash)).toBe(false);
    expect(await write(store, (tx) => tx.users.update(ann, { password: '' }))).toMatchObject({
      passwordHash: undefined,
    });
  });

  test.each([
    [undefined, undefined, 'pässword'],
    [undefined, 'set later', 'pässword'],
    ['one', 'one', 'pässword'],
    ['one', 'two', undefined],
    ['one', undefined, undefined],
  ])(
    'an instance password written under the secret %s reads under %s as %s',
    async (first, second, expected) => {
      const { reopen } = await populated({ secret: first });
      const other = await reopen({ secret: second });
      const { encryptedPassword } = other.snapshot.instances.get({ name: 'gs' });
      expect(encryptedPassword).toMatch(/^\$aes-gcm\$/);
      expect(other.decrypt(encryptedPassword)).toBe(expected);
    },
  );

  test.each([
    ['a deleted user', (tx) => tx.users.delete(ann), []],
    ['cleanup', (tx) => tx.cleanup(), []],
    ['a new password', (tx) => tx.users.update(ann, { password: 'new' }), ['authkey']],
    ['a restore', (tx) => tx.cleanup().then(() => tx.users.insert(ann)), ['authkey', 'session']],
  ])('keys after %s', async (_, edit, kept) => {
    const { store, reopen } = await populated();
    const issued = await write(store, async (tx) => [await issue(tx, 'authkey'), await issue(tx, 'session')]);
    await write(store, edit);
    const { snapshot } = await reopen();
    const valid = issued.filter(({ key, secret }) => findKey(snapshot, key.purpose, secret));
    expect(valid.map(({ key }) => key.purpose)).toEqual(kept);
  });

  test('a new session clears away expired ones, and no secret is stored', async () => {
    const { store } = await populated();
    const expiresAt = '2001-01-01T00:00:00Z';
    await write(store, async (tx) => [
      await issue(tx, 'authkey', { expiresAt }),
      await issue(tx, 'session', { expiresAt }),
    ]);
    const { secret } = await write(store, (tx) => issue(tx, 'session'));
    expect(store.snapshot.keys.size).toBe(2);
    expect(JSON.stringify(contentOf(store))).not.toContain(secret);
  });

  test('the setting makes admin an administrator, and a start that finds it so writes nothing', async () => {
    const database = await newDatabase();
    const first = await open(database, { adminPassword: 'one' });
    expect((await open(database, { adminPassword: 'one' })).snapshot.revision).toBe(first.snapshot.revision);
    await write(first, (tx) => tx.users.update({ name: 'admin' }, { enabled: false, admin: false }));
    const admin = (await open(database, { adminPassword: 'two' })).snapshot.users.get({ name: 'admin' });
    expect(admin).toMatchObject({ enabled: true, admin: true });
    expect(await verifyPassword('two', admin.passwordHash)).toBe(true);
  });

  test('a store is new, with the stock ACLs, until more than admin has been written', async () => {
    const store = await open(await newDatabase(), { adminPassword: 'one' });
    expect(names(store.snapshot.users)).toEqual(['admin']);
    expect(store.snapshot.policy.acl.layers).toContainEqual({ resource: '*.*.r', roles: '*' });
    expect(await write(store, (tx) => tx.isNew)).toBe(true);
    await write(store, (tx) => tx.groups.insert(staff));
    await write(store, (tx) => tx.cleanup());
    expect(await write(store, (tx) => tx.isNew)).toBe(false);
  });
});
