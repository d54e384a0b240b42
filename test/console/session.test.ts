import { SignJWT } from 'jose';
import { afterEach, expect, test, vi } from 'vitest';
import { password, useSite } from './support.js';

const jwtSecret = 'a-secret-that-is-long-enough-for-hs256';
const site = useSite({ settings: { FENCELINE_JWT_SECRET: jwtSecret } });
afterEach(() => void vi.useRealTimers());

const nobody = { cookie: '' };
const logIn = (body, headers = {}) => site.api('POST', 'session', body, { ...nobody, ...headers });
const cookieOf = async (body) => ({ cookie: (await logIn(body)).headers['set-cookie'].split(';')[0] });
const statusWith = async (cookie) => (await site.api('GET', 'rules', undefined, cookie)).status;
const admin = { user: 'admin', password };

test('the cookie is out of reach of scripts and other sites, and Secure over HTTPS', async () => {
  expect((await logIn(admin)).headers['set-cookie']).toMatch(
    /^fenceline_session=[\w-]{32}; Max-Age=28800; HttpOnly; SameSite=Strict$/,
  );
  const origin = site.adminUrl.replace('http:', 'https:');
  expect((await logIn(admin, { origin })).headers['set-cookie']).toContain('; Secure');
});

test('a session works until it is logged out', async () => {
  const cookie = await cookieOf(admin);
  expect((await site.api('GET', 'session', undefined, cookie)).json).toEqual({ user: 'admin', demo: false });
  expect(await statusWith(cookie)).toBe(200);
  expect((await site.api('DELETE', 'session', undefined, cookie)).headers['set-cookie']).toContain(
    'Max-Age=0',
  );
  expect(await statusWith(cookie)).toBe(401);
  expect((await site.api('GET', 'session', undefined, cookie)).json.user).toBeNull();
});

test.each([
  ['a wrong password', { user: 'admin', password: 'no' }, 401],
  ['a user who is no administrator', { user: 'planner', password: 'demo' }, 403],
  ['a body that is far too long', { user: 'admin', password: 'x'.repeat(40_000) }, 413],
])('%s gets no cookie', async (_, body, status) => {
  const answer = await logIn(body, { 'x-requested-with': 'fenceline' });
  expect([answer.status, answer.headers['set-cookie'], answer.headers['www-authenticate']]).toEqual([
    status,
    undefined,
    undefined,
  ]);
});

test.each([
  ['is no longer an administrator', { admin: false }],
  ['is disabled', { enabled: false }],
  ['gets a new password', { password: 'another' }],
])('a session ends when its user %s', async (_, fields) => {
  await site.store.write('test', (tx) => tx.users.insert({ name: 'bea', password, admin: true }));
  const cookie = await cookieOf({ user: 'bea', password });
  expect(await statusWith(cookie)).toBe(200);
  await site.store.write('test', (tx) => tx.users.update({ name: 'bea' }, fields));
  expect(await statusWith(cookie)).toBe(401);
});

test('a session expires', async () => {
  const cookie = await cookieOf(admin);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 8 * 3600_000 + 1 });
  expect(await statusWith(cookie)).toBe(401);
});

test("a token's session ends with the token, which neither the store nor the cookie shows", async () => {
  const token = await new SignJWT({ sub: 'kim', roles: ['ROLE_ADMINISTRATOR'] })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1h')
    .sign(Buffer.from(jwtSecret));
  const cookie = await cookieOf({ token });
  expect(await statusWith(cookie)).toBe(200);
  expect(JSON.stringify([site.store.snapshot.keys.list(), cookie])).not.toContain(token.split('.')[2]);
  expect(await statusWith({ cookie: cookie.cookie.split('.')[0] })).toBe(401);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * 3600_000 });
  expect(await statusWith(cookie)).toBe(401);
});

test('a session is no authkey, and an authkey no session', async () => {
  const secret = (await cookieOf(admin)).cookie.split('=')[1];
  expect(
    (await fetch(`${site.proxyUrl}/geoserver/wms?request=GetCapabilities&authkey=${secret}`)).status,
  ).toBe(401);
  const { key } = (await site.api('POST', 'keys', { user: 'admin' })).json;
  expect(await statusWith({ cookie: `fenceline_session=${key}` })).toBe(401);
});

test.each([{ origin: 'http://elsewhere.example' }, { 'sec-fetch-site': 'same-site' }])(
  'a write with %o is refused',
  async (headers) => {
    const cookie = await cookieOf(admin);
    expect((await site.api('DELETE', 'rules/1', undefined, { ...cookie, ...headers })).status).toBe(403);
    expect((await logIn(admin, headers)).status).toBe(403);
    expect(site.order()).toContain(1);
  },
);

test('every documented route below /api but the login needs an administrator', async () => {
  const { paths } = (await site.api('GET', 'openapi.json')).json;
  const open = [];
  for (const [path, methods] of Object.entries<object>(paths).filter(([path]) => path.startsWith('/api/'))) {
    for (const method of Object.keys(methods)) {
      const { status } = await site.api(
        method.toUpperCase(),
        path.slice(5).replace('{id}', '1'),
        undefined,
        nobody,
      );
      if (status !== 401) open.push(`${method} ${path}`);
    }
  }
  expect(Object.keys(paths)).toContain('/api/view-as');
  expect(open.sort()).toEqual(['delete /api/session', 'get /api/session', 'post /api/session']);
});

test('the console is served without a login, under a strict policy', async () => {
  const response = await fetch(site.adminUrl);
  expect(response.url).toBe(`${site.adminUrl}/console/`);
  const policy = response.headers.get('content-security-policy');
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
  expect(await response.text()).toContain('<title>Fenceline</title>');
  expect((await fetch(`${site.adminUrl}/console/none.js`)).status).toBe(404);
});
