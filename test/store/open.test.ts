import { copyFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Libsql from 'libsql';
import { expect, test } from 'vitest';
import { findKey } from '../../src/store/keys.js';
import { verifyPassword } from '../../src/store/passwords.js';
import { allow, at, contentOf, open, temporaryFile, write } from './support.js';

/** Written by the first release. It is never regenerated: every later schema has to open it. */
function versionOne(statement = '') {
  const file = temporaryFile();
  copyFileSync(new URL('fixtures/version-1.sqlite', import.meta.url), file);
  new Libsql(file).exec(statement);
  return file;
}

test('a database of schema version 1 opens whole', async () => {
  const store = await open(versionOne());
  const { users, instances } = store.snapshot;
  expect(contentOf(store)).toMatchObject({
    groups: [
      { name: 'former', enabled: false },
      { name: 'surveyors', enabled: true, extId: 'g1' },
    ],
    users: [
      { name: 'admin', admin: true },
      { name: 'zoë', extId: 'u1', fullName: 'Zoë', emailAddress: 'zoe@example.org', groupIds: [1, 2] },
    ],
    instances: [
      { name: 'default-gs', description: 'Main', baseUrl: 'http://gs.example/geoserver', userName: 'reader' },
    ],
    rules: [
      {
        id: 3,
        priority: 3,
        access: 'LIMIT',
        addressRange: '10.0.0.0/8',
        limits: { spatialFilterType: 'CLIP' },
      },
      {
        id: 2,
        priority: 10,
        layerDetails: { cqlFilterRead: "zone = 'north'", attributes: [{ name: 'cost', access: 'NONE' }] },
      },
      { id: 1, priority: 11, access: 'DENY' },
    ],
    adminRules: [{ id: 1, priority: 0, access: 'ADMIN', roleName: 'surveyors', workspace: 'city' }],
    acl: { catalogMode: 'MIXED', layers: [{ resource: 'city.*.r', roles: 'surveyors' }] },
  });
  expect(await verifyPassword('zoe-password', users.get({ name: 'zoë' }).passwordHash)).toBe(true);
  expect(store.decrypt(instances.get({ id: 1 }).encryptedPassword)).toBe('reader-password');
  expect(findKey(store.snapshot, 'authkey', 'OF8ZGCENkR61qRlch2UH1v8Q34Q9Fyr9')).toMatchObject({
    userName: 'zoë',
    roles: ['field'],
  });
  expect((await store.history({ offset: 0, limit: 1 })).total).toBe(5);
  expect(await write(store, ({ rules }) => rules.insert(allow('x'), at(0)))).toMatchObject({ id: 4 });
});

test.each([
  ["insert into migrations values (99, '')", /schema is version 99.*Upgrade Fenceline/],
  ['delete from rules where id = 2', /rules is damaged.*after 1 of 2 rows/],
])('refuses a database after: %s', async (statement, message) => {
  await expect(open(versionOne(statement))).rejects.toThrow(message);
});

test('says which file is no database', async () => {
  const file = temporaryFile();
  writeFileSync(file, 'These are my notes, and they are long enough to be taken for a header.'.repeat(9));
  await expect(open(file)).rejects.toThrow(`Cannot open the database ${file}: file is not a database`);
  await expect(open(dirname(file))).rejects.toThrow(`Cannot open the database ${dirname(file)}:`);
});

test('makes the folder, and a file that only its owner can read', async () => {
  const file = join(dirname(temporaryFile()), 'new folder', 'fenceline.db');
  await open(file);
  expect(statSync(file).mode & 0o077).toBe(0);
});
