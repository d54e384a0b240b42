import { createClient } from '@keyv/redis';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { parseArea } from '../../src/geometry/areas/area.js';
import { combine } from '../../src/policy/pending-area.js';
import { openAreaCache } from '../../src/cache/areas.js';
import { box } from '../policy/builders.js';
import { hasRedis, startRedis } from '../support/servers.js';

/** Comes to the box 1, 0, `east`, 1. */
const overlap = (east) =>
  combine('intersection', [parseArea(box(0, 0, east, 1)), parseArea(box(1, 0, 180, 1))]);

/** Can be answered only from a cache. */
const unworkable = (east) => ({ ...overlap(east), parts: [{ key: 'no area' }, { key: 'none either' }] });

test('without Redis, it works an area out once', async () => {
  const cache = await openAreaCache();
  const area = await cache.areaOf(overlap(2));
  expect(area.bounds).toEqual([1, 0, 2, 1]);
  expect(await cache.areaOf(unworkable(2))).toBe(area);
});

describe.skipIf(!hasRedis())('with Redis', () => {
  let redis;
  let caches = [];
  let unused = 100;
  beforeAll(async () => void (redis = await startRedis()));
  afterAll(() => redis.stop());
  afterEach(async () => {
    await Promise.all(caches.map((cache) => cache.close()));
    caches = [];
  });

  async function inspect(use) {
    const client = await createClient({ url: redis.url }).connect();
    return use(client).finally(() => client.destroy());
  }

  const keyCount = () => inspect((client) => client.dbSize());

  /** Waits until something that the cache works out arrives in Redis. */
  async function untilConnected(cache) {
    await redis.flush();
    const arrives = async () => {
      await cache.areaOf(overlap((unused += 0.1)));
      expect(await keyCount()).toBeGreaterThan(0);
    };
    await vi.waitFor(arrives, { timeout: 10_000 });
    return cache;
  }

  async function open(options) {
    caches.push(await openAreaCache({ redis: redis.url, timeoutMs: 5_000, ...options }));
    return untilConnected(caches.at(-1));
  }

  async function store(cache, ...easts) {
    await redis.flush();
    for (const east of easts) await cache.areaOf(overlap(east));
    await vi.waitFor(async () => expect(await keyCount()).toBeGreaterThanOrEqual(easts.length));
  }

  test('one proxy takes what another has worked out', async () => {
    const [one, other] = [await open(), await open()];
    await store(one, 2);
    expect((await other.areaOf(unworkable(2))).bounds).toEqual([1, 0, 2, 1]);
  });

  test.each([
    ['flushed', (client, keys) => client.del(keys)],
    ['filled with text', (client, keys) => client.mSet(keys.map((key) => [key, 'garbage']))],
    [
      'filled with other JSON',
      (client, keys) => client.mSet(keys.map((key) => [key, '{"value":{"type":7}}'])),
    ],
    [
      'filled with lists',
      (client, keys) => Promise.all(keys.flatMap((key) => [client.del(key), client.lPush(key, 'x')])),
    ],
    [
      'edited',
      async (client, keys) =>
        client.mSet((await client.mGet(keys)).map((value, at) => [keys[at], value.replaceAll('[1,', '[0,')])),
    ],
    [
      'shuffled',
      async (client, keys) =>
        client.mSet((await client.mGet(keys)).map((value, at) => [keys.at(at - 1), value])),
    ],
  ])('the answer is right when Redis is %s', async (_how, damage) => {
    const [one, other] = [await open(), await open()];
    await store(one, 2, 3);
    await inspect(async (client) => damage(client, await client.keys('*')));
    expect((await other.areaOf(overlap(2))).bounds).toEqual([1, 0, 2, 1]);
  });

  test('a frozen Redis is waited for once, and then left alone', async () => {
    const log = { warn: vi.fn() };
    const cache = await open({ timeoutMs: 500, log });
    await redis.freeze();
    try {
      for (const east of [2, 3, 4]) {
        expect((await cache.areaOf(overlap(east))).bounds).toEqual([1, 0, east, 1]);
      }
      expect(log.warn).toHaveBeenCalledOnce();
    } finally {
      await redis.thaw();
    }
  });

  test('it does without a dead Redis, and takes it up again', async () => {
    const cache = await open();
    await redis.kill();
    const late = await openAreaCache({ redis: redis.url });
    caches.push(late);
    for (const each of [cache, late]) expect((await each.areaOf(overlap(2))).bounds).toEqual([1, 0, 2, 1]);
    await redis.start();
    await untilConnected(cache);
  });
});
