import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { SignJWT, UnsecuredJWT } from 'jose';
import nock from 'nock';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { anonymous } from '../../src/identity/model.js';
import { temporaryFile } from '../store/support.js';
import { basic, identityWith } from './support.js';

const host = 'https://login.example';
const issuer = `${host}/realms/gis`;
const secret = 'a secret that is long enough to be one';
const now = () => Math.floor(Date.now() / 1000);

function keyOf(kid, alg = 'ES256', type = 'ec', options = { namedCurve: 'P-256' }) {
  const { publicKey, privateKey } = generateKeyPairSync(type, options);
  const jwk = { ...publicKey.export({ format: 'jwk' }), kid };
  return { header: { alg, kid }, privateKey, jwk, pem: publicKey.export({ format: 'pem', type: 'spki' }) };
}

const [first, second] = [keyOf('first'), keyOf('second')];
const rsa = keyOf('rsa', 'RS256', 'rsa', { modulusLength: 2048 });
const hmac = (text) => ({ header: { alg: 'HS256' }, privateKey: Buffer.from(text) });
const standard = () => ({ iss: issuer, aud: 'maps', sub: 'bob', exp: now() + 7 * 86_400 });

async function bearer({ header, privateKey }, claims = {}) {
  return `Bearer ${await new SignJWT({ ...standard(), ...claims }).setProtectedHeader(header).sign(privateKey)}`;
}

const named = (user, ...roles) => ({ user, roles, method: 'bearer' });
const later = (ms) => vi.setSystemTime(Date.now() + ms);

beforeAll(() => nock.disableNetConnect());
afterEach(() => {
  nock.cleanAll();
  vi.useRealTimers();
});
afterAll(() => nock.restore());

describe('claims', () => {
  const settings = { JWT_SECRET: secret, JWT_ISSUER: issuer, JWT_AUDIENCE: 'maps,tiles' };

  test.each([
    [{}, named('bob')],
    [{ preferred_username: 'cy', realm_access: { roles: ['a', 7, 'b'] } }, named('cy', 'a', 'b')],
    [{ roles: 'a b', aud: ['other', 'tiles'] }, named('bob', 'a', 'b')],
    [{ sub: 'ann', roles: ['former'] }, named('ann', 'staff')],
    [{ sub: 'root' }, named('root')],
    [{ sub: 'gone' }, anonymous],
    [{ sub: undefined }, 401],
    [{ sub: 'a\r\nb' }, 401],
    [{ exp: 1 }, 401],
    [{ exp: undefined }, 401],
    [{ nbf: 2 ** 32 }, 401],
    [{ iss: host }, 401],
    [{ aud: 'other' }, 401],
    [{ aud: undefined }, 401],
  ])('%j', async (claims, expected) => {
    const { outcome } = await identityWith(settings);
    expect(await outcome(await bearer(hmac(secret), claims))).toEqual(expected);
  });

  test('paths may hold keys with dots', async () => {
    const paths = 'resource_access.maps.web.roles, https://example.org/roles, constructor.name';
    const { outcome } = await identityWith({ ...settings, JWT_USER_CLAIM: 'email', JWT_ROLES_CLAIM: paths });
    const claims = {
      email: 'bob@example.org',
      roles: ['unasked'],
      resource_access: { 'maps.web': { roles: ['a'] } },
      'https://example.org/roles': { b: {} },
    };
    expect(await outcome(await bearer(hmac(secret), claims))).toEqual(named('bob@example.org', 'a', 'b'));
  });

  test('a known token is answered at once, until it expires or its user is disabled', async () => {
    const { ask, outcome, edit } = await identityWith({ ...settings, JWT_CLOCK_TOLERANCE: '0' });
    const token = await bearer(hmac(secret), { sub: 'ann', exp: now() + 20 });
    await ask(token);
    expect(ask(token)).toEqual(named('ann', 'staff'));
    await edit(({ users }) => users.update({ name: 'ann' }, { enabled: false }));
    expect(ask(token)).toEqual(anonymous);
    later(21_000);
    expect(await outcome(token)).toBe(401);
  });
});

describe('a public key', () => {
  test.each([
    ['RSA in PEM', rsa, rsa.pem],
    ['PEM on one line', first, first.pem.replaceAll('\n', '\\n')],
    ['Ed25519 as a JWK', ...((key) => [key, JSON.stringify(key.jwk)])(keyOf('ed', 'EdDSA', 'ed25519', {}))],
  ])('%s', async (_, key, setting) => {
    const { outcome } = await identityWith({ JWT_PUBLIC_KEY: setting });
    expect(await outcome(await bearer(key))).toEqual(named('bob'));
  });

  test('from a file with a BOM and CRLF, beside a secret and Basic', async () => {
    const file = temporaryFile();
    writeFileSync(file, `\uFEFF${rsa.pem.replaceAll('\n', '\r\n')}`);
    const { outcome } = await identityWith({ JWT_PUBLIC_KEY: file, JWT_SECRET: secret });
    for (const key of [rsa, hmac(secret)]) expect(await outcome(await bearer(key))).toEqual(named('bob'));
    expect(await outcome(basic('ann'))).toMatchObject({ user: 'ann' });
  });

  test.each([
    ['signed by another key', () => bearer(second)],
    ['signed with the public key as a secret', () => bearer(hmac(first.pem))],
    [
      'that brings its own key',
      () => bearer({ ...second, header: { alg: 'ES256', jwk: second.jwk, jku: host } }),
    ],
    ['unsigned', () => `Bearer ${new UnsecuredJWT(standard()).encode()}`],
    ['that is none', () => 'Bearer a.b.c'],
  ])('refuses a token %s', async (_, token) => {
    const { outcome } = await identityWith({ JWT_PUBLIC_KEY: first.pem });
    expect(await outcome(await token())).toBe(401);
  });

  test.each([
    [{ JWT_PUBLIC_KEY: '-----BEGIN PUBLIC KEY-----' }, /JWT_PUBLIC_KEY.*PEM/],
    [{ JWT_PUBLIC_KEY: keyOf('weak', 'RS256', 'rsa', { modulusLength: 1024 }).pem }, /JWT_PUBLIC_KEY.*2048/],
    [{ JWT_SECRET: 'short' }, /JWT_SECRET.*32 bytes/],
  ])('a bad key stops the start: %#', async (settings, message) => {
    await expect(identityWith(settings)).rejects.toThrow(message);
  });
});

describe('a provider', () => {
  const oidc = { OIDC_ISSUER: issuer, JWT_AUDIENCE: 'maps' };

  function provider(keys, metadata = {}) {
    const state = { keys, status: 200, fetches: 0 };
    nock(host)
      .persist()
      .get('/realms/gis/.well-known/openid-configuration')
      .reply(() => [state.status, { issuer, jwks_uri: `${host}/keys`, ...metadata }])
      .get('/keys')
      .reply(() => (state.fetches++, [state.status, { keys: state.keys.map(({ jwk }) => jwk) }]));
    return state;
  }

  test.each([oidc, { OIDC_ISSUER: `${issuer}/` }, { JWT_JWKS_URL: `${host}/keys` }])(
    'is found by %j',
    async (settings) => {
      const state = provider([first, rsa]);
      const { outcome } = await identityWith(settings);
      for (const key of [first, rsa]) expect(await outcome(await bearer(key))).toEqual(named('bob'));
      expect(await outcome(await bearer(hmac(secret)))).toBe(401);
      expect(state.fetches).toBe(1);
    },
  );

  test('a token of another issuer is refused, and one without a key id is not', async () => {
    provider([first, second]);
    const { outcome } = await identityWith(oidc);
    expect(await outcome(await bearer(first, { iss: `${host}/realms/other` }))).toBe(401);
    expect(await outcome(await bearer({ ...second, header: { alg: 'ES256' } }))).toEqual(named('bob'));
  });

  test('a new key works at once, and a withdrawn one stops', async () => {
    const state = provider([first]);
    const { outcome } = await identityWith(oidc);
    const old = await bearer(first);
    await outcome(old);
    state.keys = [second];
    expect(await outcome(await bearer(second))).toEqual(named('bob'));
    later(31_000);
    expect(await outcome(old)).toBe(401);
  });

  test('tokens with unknown keys share one fetch', async () => {
    const state = provider([first]);
    const { outcome } = await identityWith(oidc);
    await outcome(await bearer(first));
    const tokens = await Promise.all(
      Array.from({ length: 30 }, (_, n) => bearer({ ...second, header: { alg: 'ES256', kid: `k${n}` } })),
    );
    expect(new Set(await Promise.all(tokens.map((token) => outcome(token))))).toEqual(new Set([401]));
    expect(state.fetches).toBe(2);
  });

  test('while it is down, known keys last a day and all else is a 503; then all recovers', async () => {
    const state = provider([first]);
    const { outcome, log } = await identityWith(oidc);
    const token = await bearer(first);
    await outcome(token);
    state.status = 500;
    later(3_600_000);
    expect(await outcome(token)).toEqual(named('bob'));
    expect(await outcome(await bearer(second))).toBe(503);
    later(86_400_000);
    expect(await outcome(token)).toBe(503);
    expect(log.warn).toHaveBeenCalledOnce();
    state.status = 200;
    expect(await outcome(token)).toEqual(named('bob'));
  });

  test('one that calls itself otherwise counts only if jwtIssuer says so', async () => {
    const iss = 'https://public.example';
    provider([first], { issuer: iss });
    const token = await bearer(first, { iss });
    expect(await (await identityWith(oidc)).outcome(token)).toBe(503);
    expect(await (await identityWith({ ...oidc, JWT_ISSUER: iss })).outcome(token)).toEqual(named('bob'));
  });
});
