import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { hasPostgres, hasRedis, queryPostgres, startPostgres, startRedis } from '../support/servers.js';
import { open, prioritiesOf, seed, temporaryFile } from './support.js';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

describe.skipIf(!hasPostgres())('PostgreSQL', () => {
  let postgres;
  beforeAll(async () => void (postgres = await startPostgres()));
  afterAll(() => postgres?.stop());

  test.each([
    ['kill', 'start'],
    ['freeze', 'thaw'],
  ])('after a %s reads go on and writes are unavailable, and all recovers on %s', async (fail, mend) => {
    const database = await postgres.createDatabase();
    const log = { info: vi.fn(), warn: vi.fn() };
    const options = { pollMs: 50, timeoutMs: 3000 };
    const [store, other] = [await open(database, { ...options, log }), await open(database, options)];
    await seed(store, { a: 1 });

    await postgres[fail]();
    const writes = await Promise.allSettled(
      Array.from({ length: 50 }, (_, n) => seed(store, { [`x${n}`]: 1 })),
    );
    expect(new Set(writes.map(({ reason }) => reason?.status))).toEqual(new Set([503]));
    await expect(store.history({ offset: 0, limit: 1 })).rejects.toMatchObject({ code: 'UNAVAILABLE' });
    expect(store.health().database).toBe('down');
    expect(prioritiesOf(store)).toEqual({ a: 1 });
    expect(log.warn).toHaveBeenCalledOnce();

    await postgres[mend]();
    await eventually(() => expect(store.health().database).toBe('up'));
    await seed(store, { b: 1 });
    await eventually(() => expect(prioritiesOf(other)).toEqual({ b: 1, a: 2 }));
  });

  test('a write whose connection is lost halfway changes nothing', async () => {
    const store = await open(await postgres.createDatabase());
    const write = store.write('tester', async ({ groups }) => {
      await groups.insert({ name: 'g' });
      await postgres.kill();
    });
    await expect(write).rejects.toMatchObject({ code: 'UNAVAILABLE' });
    await postgres.start();
    await store.refresh();
    expect(store.snapshot.groups.size).toBe(0);
  });

  test('a database put back to another past is loaded again, though its revision is the same', async () => {
    const [live, replacement] = [await postgres.createDatabase(), await postgres.createDatabase()];
    const [store, other] = [await open(live), await open(replacement)];
    await seed(store, { lost: 1 });
    await seed(other, { restored: 1 });
    await other.close();
    const [name, otherName] = [live, replacement].map((url) => new URL(url).pathname.slice(1));
    await queryPostgres(postgres.url, `drop database ${name} with (force)`);
    await queryPostgres(postgres.url, `alter database ${otherName} rename to ${name}`);
    await eventually(() => store.refresh());
    expect(prioritiesOf(store)).toEqual({ restored: 1 });
  });

  test('a failed start names the database and not its password', async () => {
    const url = `${postgres.url.replace('postgres@', 'postgres:hush@')}_absent?password=hush`;
    const { message } = await open(url).catch((error) => error);
    expect(message).toMatch(
      /^Cannot open the database postgres:\/\/127.0.0.1:\d+\/postgres_absent: .*does not exist/,
    );
    expect(message).not.toContain('hush');
  });
});

describe.skipIf(!hasRedis())('Redis', () => {
  async function twoNodes({ before, pollMs = 3_600_000 } = {}) {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    await before?.(redis);
    const database = temporaryFile();
    const nodes = [
      await open(database, { redis: redis.url }),
      await open(database, { redis: redis.url, pollMs }),
    ];
    const notices = (state) =>
      eventually(() => expect(nodes.map((node) => node.health().notices)).toEqual([state, state]));
    async function expectToSpread(layer) {
      await seed(nodes[0], { [layer]: 1 });
      await eventually(() => expect(prioritiesOf(nodes[1])).toHaveProperty(layer));
    }
    return { redis, notices, expectToSpread };
  }

  test('a notice brings a change with no poll, also once Redis has come late or come back', async () => {
    const { redis, notices, expectToSpread } = await twoNodes({ before: (server) => server.kill() });
    for (const layer of ['late', 'back']) {
      await notices('down');
      await redis.start();
      await notices('up');
      await expectToSpread(layer);
      await redis.kill();
    }
  });

  test.each(['kill', 'freeze', 'flush'])(
    'after a %s writes succeed, and polling spreads them',
    async (fail) => {
      const { redis, notices, expectToSpread } = await twoNodes({ pollMs: 100 });
      await notices('up');
      await redis[fail]();
      await expectToSpread('a');
    },
  );
});
