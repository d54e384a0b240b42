import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, inject, onTestFinished } from 'vitest';
import { openStore } from '../../src/store/open.js';
import { hasPostgres, startPostgres } from '../support/servers.js';

export function temporaryFile() {
  const folder = mkdtempSync(join(tmpdir(), 'fenceline-store-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, 'fenceline.db');
}

/** Closed with the test. It does not poll unless asked to, so a test decides when it catches up. */
export async function open(database = ':memory:', options = {}) {
  const store = await openStore({ database, pollMs: 3_600_000, timeoutMs: 60_000, ...options });
  onTestFinished(() => store.close());
  return store;
}

/** Runs the same tests on SQLite and, in the long run, PostgreSQL. `define` gets a function that gives a new, empty database. */
export function onEachEngine(define) {
  describe('SQLite', () => define(async () => temporaryFile()));
  if (!inject('isLong')) return;
  describe.skipIf(!hasPostgres())('PostgreSQL', () => {
    let postgres;
    beforeAll(async () => void (postgres = await startPostgres()));
    afterAll(() => postgres?.stop());
    define(() => postgres.createDatabase());
  });
}

export const at = (value, kind = 'fixedPriority') => ({ kind, value });
export const allow = (layer, more = {}) => ({ access: 'ALLOW', layer, ...more });
export const write = (store, edit) => store.write('tester', edit);

/** `{ a: 1, b: 2 }` is a rule for layer a at priority 1, and so on. */
export function seed(store, priorities) {
  return write(store, async ({ rules }) => {
    for (const [layer, priority] of Object.entries(priorities)) {
      await rules.insert(allow(layer), at(priority));
    }
  });
}

export function prioritiesOf(store) {
  return Object.fromEntries([...store.snapshot.policy.rules].map(({ layer, priority }) => [layer, priority]));
}

/** All that a store holds, as plain data. */
export function contentOf({ snapshot: { revision, policy, users, groups, instances, keys } }) {
  return {
    revision,
    rules: [...policy.rules],
    adminRules: [...policy.adminRules],
    acl: policy.acl,
    users: users.list(),
    groups: groups.list(),
    instances: instances.list(),
    keys: keys.list(),
  };
}
