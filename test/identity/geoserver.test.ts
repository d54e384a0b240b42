import { afterEach, expect, test, vi } from 'vitest';
import { stubServer } from '../support/stub-server.js';
import { basic, identityWith, poolFor } from './support.js';

// What a real GeoServer answers is tested in test/live/identity. This is about caching and failures.
const service = basic('service');
const bob = { user: 'bob', roles: ['a'], method: 'geoserver' };

async function inFrontOf({ login, roles = 200 } = {}) {
  const server = await stubServer(({ url, headers }, response) => {
    const stock = headers.authorization === basic('bob') ? 403 : 401;
    response.statusCode = url.includes('/security/') ? roles : (login ?? stock);
    response.end(JSON.stringify({ roles: ['a'], groups: [] }));
  });
  const pool = poolFor(server.url);
  return { server, ...(await identityWith({ GEOSERVER_LOGIN: 'on' }, { pool, authorization: service })) };
}

afterEach(() => void vi.useRealTimers());

test('asks once for a burst, and again after a minute', async () => {
  const { server, ask } = await inFrontOf();
  const checks = () => server.seen.filter(({ headers }) => headers.authorization === basic('bob')).length;
  await Promise.all([ask(basic('bob')), ask(basic('bob'))]);
  expect(ask(basic('bob'))).toEqual(bob);
  expect(checks()).toBe(1);
  vi.setSystemTime(Date.now() + 61_000);
  expect(await ask(basic('bob'))).toEqual(bob);
  expect(checks()).toBe(2);
});

test("a stored user's right password never reaches GeoServer, and works while it is down", async () => {
  const { server, outcome } = await inFrontOf();
  expect(await outcome(basic('ann'))).toMatchObject({ user: 'ann', method: 'basic' });
  expect(server.seen.filter(({ url }) => url.includes('/rest/'))).toEqual([]);
  await server.stop();
  expect(await outcome(basic('root'))).toMatchObject({ user: 'root' });
  expect(await outcome(basic('bob'))).toBe(503);
});

test.each([
  ['a REST API open to all', { login: 200 }],
  ['a firewall that forbids all', { login: 403 }],
  ['a redirect to a login page', { login: 302 }],
  ['a service account that may not read roles', { roles: 403 }],
])('%s admits nobody', async (_, answers) => {
  expect(await (await inFrontOf(answers)).outcome(basic('bob'))).toBe(503);
});

test('without a service account the start stops', async () => {
  await expect(identityWith({ GEOSERVER_LOGIN: 'on' }, {})).rejects.toThrow(/GEOSERVER_LOGIN.*upstreamUser/);
});
