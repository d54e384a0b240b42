import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { FakeGeoServer } from './fake-geoserver.js';

let server: FakeGeoServer;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  server = new FakeGeoServer();
});
afterEach(() => vi.useRealTimers());

function publish(name: string) {
  server.layers.push(name);
  server.sequence &&= server.sequence + 1;
}

describe.each(['rest', 'ogc'] as const)('over %s', (via) => {
  test('retries until the first load, and warns once', async () => {
    server.down = true;
    const source = await server.source(via);
    await vi.advanceTimersByTimeAsync(20_000);
    expect(source.current()).toBeUndefined();
    expect(source.status().error).toBe('connection refused');
    expect(server.log.warn).toHaveBeenCalledTimes(1);

    server.down = false;
    await vi.advanceTimersByTimeAsync(5_000);
    expect([...source.current().layers.keys()]).toEqual(['ws:roads']);
    expect(source.status()).toEqual({ via, checkedAt: expect.any(Date) });
  });

  test('keeps the last good copy', async () => {
    const source = await server.source(via);
    const catalog = source.current();
    server.down = true;
    await expect(source.refresh()).rejects.toThrow('connection refused');
    await source.refreshAfterMiss();
    await vi.advanceTimersByTimeAsync(120_000);
    expect(source.current()).toBe(catalog);
  });

  test.each([1, undefined])(
    'changes its version only with the content (update sequence %s)',
    async (sequence) => {
      server.sequence = sequence;
      const source = await server.source(via);
      await vi.advanceTimersByTimeAsync(25 * 60_000);
      expect(source.current().version).toBe(1);
      publish('ws:rivers');
      await vi.advanceTimersByTimeAsync(60_000);
      expect(source.current().version).toBe(2);
      expect(source.current().layers.has('ws:rivers')).toBe(true);
    },
  );

  test('checks with one request, and in the end sees a change that raised no sequence', async () => {
    const source = await server.source(via);
    server.layers.push('ws:rivers');
    server.asked.length = 0;
    await vi.advanceTimersByTimeAsync(60_000);
    expect(server.asked).toHaveLength(1);
    await vi.advanceTimersByTimeAsync(10 * 60_000);
    expect(source.current().layers.has('ws:rivers')).toBe(true);
  });

  test('finds a new layer on a miss, and a storm of misses costs one check', async () => {
    const source = await server.source(via);
    publish('ws:rivers');
    await source.refreshAfterMiss();
    expect(source.current().layers.has('ws:rivers')).toBe(true);

    await vi.advanceTimersByTimeAsync(1_000);
    server.asked.length = 0;
    await Promise.all(Array.from({ length: 100 }, () => source.refreshAfterMiss()));
    await source.refreshAfterMiss();
    expect(server.asked).toHaveLength(1);
  });

  test('requests to refresh share one load', async () => {
    const source = await server.source(via);
    const [first, second] = await Promise.all([source.refresh(), source.refresh()]);
    expect(first).toBe(second);
    expect(first.version).toBe(2);
  });

  test('asks nothing once closed', async () => {
    (await server.source(via)).close();
    server.asked.length = 0;
    await vi.advanceTimersByTimeAsync(600_000);
    expect(server.asked).toEqual([]);
  });

  test('loads 50,000 layers with no request for any one of them', async () => {
    server.layers = Array.from({ length: 50_000 }, (_, index) => `ws:layer${index}`);
    const catalog = (await server.source(via)).current();
    expect(catalog.candidates('layer49999', {})).toMatchObject([{ qualifiedName: 'ws:layer49999' }]);
    expect(server.asked.length).toBeLessThan(10);
  });
});

test('looks for a bounded number of unknown names, each once', async () => {
  const source = await server.source('ogc');
  const probes = () => server.asked.filter((request) => request === 'WMS DescribeLayer').length;
  async function miss(count: number) {
    for (let index = 0; index < count; index++) source.current().candidates(`absent${index}`, {});
    await source.refreshAfterMiss();
  }
  await miss(1_000);
  expect(probes()).toBe(50);
  await vi.advanceTimersByTimeAsync(1_000);
  await miss(50);
  expect(probes()).toBe(50);
});

test('an unlisted group that draws one layer is not taken for that layer', async () => {
  server.unlisted.set('ws:wrapper', ['ws:roads']);
  const source = await server.source('ogc');
  source.current().candidates('wrapper', { workspace: 'ws' });
  await source.refreshAfterMiss();
  expect(source.current().candidates('ws:wrapper', {})).toMatchObject([
    { kind: 'group', members: [{ published: { qualifiedName: 'ws:roads' } }] },
  ]);
});

test.each([401, 403, 404])('falls back on OGC, with a warning, when REST answers %i', async (status) => {
  server.rest['/settings'] = status;
  expect((await server.source('rest')).status().via).toBe('ogc');
  expect(server.log.warn).toHaveBeenCalledWith(expect.stringContaining(`answered ${status}`));
});
