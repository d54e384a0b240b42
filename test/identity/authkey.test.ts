import { expect, test } from 'vitest';
import { keyRoutes } from '../../src/admin/api/keys.js';
import { buildAdminApp } from '../../src/admin/app.js';
import { anonymous } from '../../src/identity/model.js';
import { basic, identityWith } from './support.js';

async function withApi(settings) {
  const identity = await identityWith(settings);
  const { store, authenticate } = identity;
  const app = await buildAdminApp({
    store,
    authenticate,
    credentialsOf: ({ headers }) => ({ headers, trustedPeer: false }),
    apiRoutes: (api) => keyRoutes(api, store),
  });
  const api = (method, path, payload, user = 'root') =>
    app.inject({ method, url: `/api/keys${path}`, payload, headers: { authorization: basic(user) } });
  const issue = async (body) => (await api('POST', '', body)).json();
  return { ...identity, api, issue, use: (authkey) => identity.outcome(undefined, { authkey }) };
}

const named = (user, ...roles) => ({ user, roles, method: 'authkey' });

test.each([
  [{ user: 'ann' }, named('ann', 'staff')],
  [{ user: 'kiosk', roles: ['a', 'former'] }, named('kiosk', 'a')],
  [{ user: 'root' }, named('root', 'ROLE_ADMINISTRATOR')],
  [{ user: 'gone', roles: ['a'] }, anonymous],
  [{ user: 'ann', expiresAt: '2999-01-01' }, named('ann', 'staff')],
  [{ user: 'ann', expiresAt: '2001-01-01T00:00:00+02:00' }, 401],
])('a key for %j', async (body, expected) => {
  const { issue, use } = await withApi();
  expect(await use((await issue(body)).key)).toEqual(expected);
});

test('a key is shown once, and can be listed, expired, renewed and revoked', async () => {
  const { api, issue, use } = await withApi();
  const created = await api('POST', '', { user: 'ann', description: 'Tablet' });
  const { key, ...shown } = created.json();
  await issue({ user: 'kiosk' });
  expect([created.statusCode, created.headers.location]).toEqual([201, '/api/keys/1']);
  expect(shown).toEqual({
    id: 1,
    user: 'ann',
    roles: [],
    description: 'Tablet',
    createdAt: expect.any(String),
    expiresAt: null,
    expired: false,
  });
  expect((await api('GET', '?user=ann')).json()).toEqual({ keys: [shown] });
  expect((await api('GET', '/1')).json()).toEqual(shown);

  expect((await api('PUT', '/1', { expiresAt: '2001-01-01' })).json().expired).toBe(true);
  expect(await use(key)).toBe(401);
  await api('PUT', '/1', { expiresAt: null });
  expect(await use(key)).toEqual(named('ann', 'staff'));
  expect((await api('DELETE', '/1')).statusCode).toBe(204);
  expect(await use(key)).toBe(401);
  expect((await api('DELETE', '/1')).statusCode).toBe(404);
});

test.each([
  [{}, 'user'],
  [{ user: '' }, 'user'],
  [{ user: 'ann', expires: '2030-01-01' }, 'expires'],
  [{ user: 'ann', expiresAt: '2030-02-30' }, 'expiresAt'],
  [{ user: 'ann', roles: ['a\n'] }, 'roles'],
])('%j is a 400 that names %s', async (body, field) => {
  const response = await (await withApi()).api('POST', '', body);
  expect([response.statusCode, response.body]).toEqual([400, expect.stringContaining(field)]);
});

test('only administrators issue keys', async () => {
  expect((await (await withApi()).api('POST', '', { user: 'root' }, 'ann')).statusCode).toBe(403);
});

test('neither a session nor a stored hash is an authkey', async () => {
  const { api, edit, use } = await withApi();
  const issue = (purpose) => edit(({ keys }) => keys.issue({ purpose, userName: 'root', roles: [] }));
  const session = await issue('session');
  expect(await use(session.secret)).toBe(401);
  expect((await api('GET', '')).json()).toEqual({ keys: [] });
  expect((await api('DELETE', `/${session.key.id}`)).statusCode).toBe(404);
  expect(await use((await issue('authkey')).key.name)).toBe(401);
});

test('keys can be turned off', async () => {
  const { issue, use } = await withApi({ AUTHKEY: 'off' });
  expect(await use((await issue({ user: 'ann' })).key)).toBe(401);
});
