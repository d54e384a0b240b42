import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { verifyPassword } from '../../src/store/passwords.js';
import { allow, at, contentOf, onEachEngine, open, prioritiesOf, seed, write } from './support.js';

async function writerProcess(...args) {
  const child = fork(new URL('writer-process.js', import.meta.url), args.map(String), { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit');
  await once(child, 'message');
  return { child, exited };
}

const range = (length, from = 0) => Array.from({ length }, (_, index) => from + index);

onEachEngine((newDatabase) => {
  test('nodes that start together make one schema and one password', async () => {
    const database = await newDatabase();
    const stores = await Promise.all(range(4).map(() => open(database, { generateAdmin: true })));
    const passwords = stores.flatMap((store) => store.generatedAdminPassword ?? []);
    expect(passwords).toHaveLength(1);
    for (const { snapshot } of stores) {
      expect(await verifyPassword(passwords[0], snapshot.users.get({ name: 'admin' }).passwordHash)).toBe(
        true,
      );
    }
  });

  test('20 writers in each of three processes, all at one priority, get distinct ones', async () => {
    const database = await newDatabase();
    const store = await open(database);
    const others = await Promise.all(['p', 'q'].map((name) => writerProcess(database, name, 20, 1)));
    for (const { child } of others) child.send('go');
    await Promise.all(range(20).map((n) => seed(store, { [`own-${n}`]: 5 })));
    for (const { exited } of others) expect(await exited).toEqual([0, null]);
    await store.refresh();
    expect(Object.values(prioritiesOf(store))).toEqual(range(60, 5));
    expect(contentOf(await open(database))).toEqual(contentOf(store));
  });

  test('a process killed while it saves a batch leaves all of it or none', async () => {
    const database = await newDatabase();
    await seed(await open(database), { old: 5 });
    const { child, exited } = await writerProcess(database, 'p', 1, 20_000);
    child.send('go');
    await once(child, 'message');
    await sleep(300);
    child.kill('SIGKILL');
    await exited;

    const store = await open(database);
    const { size } = store.snapshot.policy.rules;
    expect([1, 20_001]).toContain(size);
    expect(prioritiesOf(store).old).toBe(4 + size);
    expect((await store.history({ offset: 0, limit: 1 })).total).toBe(size);
    await seed(store, { next: 5 });
  });

  test('a write starts from what other nodes have written', async () => {
    const database = await newDatabase();
    const [one, two] = [await open(database), await open(database)];
    await seed(one, { a: 1 });
    await expect(seed(two, { a: 2 })).rejects.toMatchObject({ code: 'DUPLICATE' });
    await seed(two, { b: 1 });
    expect(prioritiesOf(two)).toEqual({ b: 1, a: 2 });
  });

  test('polling brings every kind of change, and tells the listeners', async () => {
    const database = await newDatabase();
    const [writer, follower] = [await open(database), await open(database, { pollMs: 20 })];
    const listener = vi.fn();
    follower.subscribe(() => {
      throw new Error('must not stop the others');
    });
    follower.subscribe(listener);
    await write(writer, async (tx) => {
      await tx.groups.insert({ name: 'g' });
      await tx.users.insert({ name: 'u', groups: [{ name: 'g' }] });
      await tx.instances.insert({ name: 'i', password: 'p' });
      await tx.keys.issue({ purpose: 'authkey', userName: 'u', roles: ['r'] });
      await tx.rules.insert(allow('a'), at(1));
      await tx.adminRules.insert({ access: 'ADMIN' }, at(1));
      tx.setAcl({ ...tx.acl, layers: [] });
    });
    await vi.waitFor(() => expect(listener).toHaveBeenCalledExactlyOnceWith(follower.snapshot), 30_000);
    expect(contentOf(follower)).toEqual(contentOf(writer));
    expect(follower.snapshot.policy.revision).toBe(1);
  });

  test('a node catches up after a change too large for the log, which lets the event loop run', async () => {
    const database = await newDatabase();
    const [writer, follower] = [await open(database), await open(database)];
    await write(writer, async ({ rules }) => {
      let ranMeanwhile = false;
      setImmediate(() => (ranMeanwhile = true));
      for (const n of range(3000)) await rules.insert(allow(`l${n}`), at(0));
      expect(ranMeanwhile).toBe(true);
    });
    await seed(writer, { last: 7 });
    await follower.refresh();
    expect(contentOf(follower)).toEqual(contentOf(writer));
  });

  test('a node catches up after the log has been pruned past it', async () => {
    const database = await newDatabase();
    const [writer, follower] = [await open(database), await open(database)];
    for (const n of range(1005)) await write(writer, (tx) => tx.groups.insert({ name: `g${n}` }));
    await follower.refresh();
    expect(contentOf(follower)).toEqual(contentOf(writer));
  });

  test('closing finishes the writes under way, and refuses later ones', async () => {
    const database = await newDatabase();
    const store = await open(database);
    await Promise.all([seed(store, { a: 1 }), store.close()]);
    await expect(seed(store, { b: 1 })).rejects.toMatchObject({ code: 'UNAVAILABLE' });
    expect(prioritiesOf(await open(database))).toEqual({ a: 1 });
  });
});
