import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cancellation } from '../../src/upstream/cancellation.js';
import { UpstreamPool } from '../../src/upstream/pool.js';
import { stubServer } from '../support/stub-server.js';

const read = { path: '/wms' };
const write = { path: '/wfs', xml: '<Transaction/>', write: true };
const answering = (text) => stubServer((_request, response) => response.end(text));
const resetting = () => stubServer((request) => request.socket.destroy());
const calls = (server) => server.seen.filter(({ url }) => !url.endsWith('index.html'));

function poolOf(servers, options = {}) {
  const defaults = { timeout: 30_000, connections: 8, queue: 8, healthInterval: 3_600_000 };
  const pool = new UpstreamPool({ ...defaults, ...options, log: pino({ level: 'silent' }) });
  pool.setUrls(servers.map(({ url }) => url));
  onTestFinished(() => pool.close());
  return pool;
}

async function holding() {
  const held = [];
  return { ...(await stubServer((_request, response) => held.push(response))), held };
}

const textOf = async (pool, request = read) => (await pool.send(request)).text();

test('sends each request to the least busy node', async () => {
  const [slow, quick] = [await holding(), await answering('quick')];
  const pool = poolOf([slow, quick]);
  const first = [textOf(pool), textOf(pool)];
  await Promise.race(first);
  for (let count = 0; count < 5; count++) expect(await textOf(pool)).toBe('quick');
  await vi.waitFor(() => expect(slow.held).toHaveLength(1));
  slow.held[0].end('slow');
  expect((await Promise.all(first)).sort()).toEqual(['quick', 'slow']);
});

test.each([
  ['resets the connection', resetting],
  ['answers 503', () => stubServer((_request, response) => response.writeHead(503).end())],
])('retries a read elsewhere and ejects a node that %s', async (_fault, start) => {
  const [broken, sound] = [await start(), await answering('map')];
  const pool = poolOf([broken, sound]);
  for (let count = 0; count < 6; count++) expect(await textOf(pool)).toBe('map');
  expect(calls(broken)).toHaveLength(1);
  expect(pool.status().nodes.map(({ healthy }) => healthy)).toEqual([false, true]);
});

test('retries a read once, and a write never', async () => {
  const servers = [await resetting(), await resetting(), await resetting()];
  const pool = poolOf(servers);
  await expect(pool.send(write)).rejects.toMatchObject({ status: 502 });
  expect(servers.flatMap(calls)).toHaveLength(1);
  await expect(pool.send(read)).rejects.toMatchObject({ status: 502 });
  expect(servers.flatMap(calls)).toHaveLength(3);
});

test('the health check ejects a dead node and takes it back', async () => {
  const [first, second] = [await answering('first'), await answering('second')];
  const pool = poolOf([first, second], { healthInterval: 20 });
  await first.stop();
  await vi.waitFor(() => expect(pool.status().nodes[0].healthy).toBe(false), 30_000);
  await stubServer((_request, response) => response.end('first'), first.port);
  await vi.waitFor(() => expect(pool.status().nodes[0].healthy).toBe(true), 30_000);
  expect([await textOf(pool), await textOf(pool)].sort()).toEqual(['first', 'second']);
});

test('a silent upstream is a 504', async () => {
  const server = await holding();
  await expect(poolOf([server], { timeout: 100 }).send(read)).rejects.toMatchObject({ status: 504 });
});

test('queues up to the bound, then answers busy', async () => {
  const server = await holding();
  const pool = poolOf([server], { connections: 1, queue: 1 });
  const admitted = [textOf(pool), textOf(pool)];
  await expect(pool.send(read)).rejects.toMatchObject({ code: 'BUSY', status: 503 });
  for (const [index, text] of ['one', 'two'].entries()) {
    await vi.waitFor(() => expect(server.held).toHaveLength(index + 1), 30_000);
    server.held[index].end(text);
  }
  expect(await Promise.all(admitted)).toEqual(['one', 'two']);
  expect(pool.status()).toMatchObject({ queued: 0, nodes: [{ active: 0 }] });
});

test('a client that leaves ends its request and gives up its place in the queue', async () => {
  const server = await holding();
  const pool = poolOf([server], { connections: 1 });
  const cancellation = new Cancellation();
  const outcomes = Promise.allSettled([pool.send(read, { cancellation }), pool.send(read, { cancellation })]);
  await vi.waitFor(() => expect(server.held).toHaveLength(1), 30_000);
  cancellation.cancel();
  await once(server.held[0], 'close');
  expect((await outcomes).map(({ reason }) => reason.code)).toEqual(['CANCELLED', 'CANCELLED']);
  expect(pool.status()).toMatchObject({ queued: 0, nodes: [{ active: 0, healthy: true }] });
});

test('a large body is whole after a peek, as a stream and as a buffer', async () => {
  const body = Buffer.from(Array.from({ length: 3_000_000 }, (_, index) => index % 251));
  const pool = poolOf([await answering(body)]);
  const streamed = await pool.send(read);
  expect((await streamed.peek(10)).subarray(0, 10)).toEqual(body.subarray(0, 10));
  expect(streamed.arrived()).toBeUndefined();
  expect((await buffer(streamed.stream())).equals(body)).toBe(true);
  expect((await (await pool.send(read)).buffer()).equals(body)).toBe(true);
});

test('a body that breaks off is an error, not a short answer', async () => {
  const server = await stubServer((request, response) =>
    response.write('part', () => request.socket.destroy()),
  );
  const pool = poolOf([server]);
  await expect(textOf(pool)).rejects.toMatchObject({ code: 'UNREACHABLE' });
  await expect(buffer((await pool.send(read)).stream())).rejects.toMatchObject({ code: 'UNREACHABLE' });
});
