import { once } from 'node:events';
import { get } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { limits } from '../../src/limits.js';
import { basic } from '../support/fenceline-process.js';
import { getMapPath, tile } from '../support/synthetic-geoserver.js';
import { proxyWith } from './support.js';

const capabilities = '/geoserver/wms?service=WMS&request=GetCapabilities';
const isMap = (request) => /GetMap/.test(request.url);

test('relays a permitted map as private, without the headers of the upstream', async () => {
  const headers = {
    'content-type': 'image/png',
    'cache-control': 'max-age=3600',
    expires: 'x',
    'set-cookie': 'a=b',
    'geowebcache-crs': 'x',
  };
  const proxy = await proxyWith(
    {},
    (request, response) => isMap(request) && response.writeHead(200, headers).end(tile),
  );
  const reply = await proxy.fetch(getMapPath(), { as: 'ann' });
  expect(reply.body.equals(tile)).toBe(true);
  expect(reply.headers['cache-control']).toBe('private');
  expect(Object.keys(reply.headers).filter((name) => /expires|cookie|geowebcache/.test(name))).toEqual([]);
});

test('spells Content-Type as GeoServer does, because QGIS looks for it by that spelling', async () => {
  const proxy = await proxyWith();
  await proxy.addRule({ priority: 1, access: 'ALLOW' });
  for (const path of [getMapPath(), capabilities]) {
    const [response] = await once(
      get(proxy.app.proxyUrl + path, { headers: { 'accept-encoding': 'gzip' } }),
      'response',
    );
    expect(response.resume().rawHeaders).toContain('Content-Type');
  }
});

test('wrong credentials are a 401, even where an anonymous caller is let in', async () => {
  const proxy = await proxyWith();
  await proxy.addRule({ priority: 1, access: 'ALLOW' });
  expect((await proxy.fetch(getMapPath())).contentType).toBe('image/png');
  expect(
    await proxy.fetch(getMapPath(), { headers: { authorization: basic('ann', 'wrong') } }),
  ).toMatchObject({
    status: 401,
    headers: { 'www-authenticate': 'Basic realm="GeoServer Realm"' },
  });
});

test.each([
  ['anonymous', {}],
  ['service', { authorization: basic('reader', 'reader-password') }],
  ['header', { 'x-fenceline-user': 'zo%C3%AB%3B1', 'x-fenceline-roles': 'FIELD;a%3BADMIN' }],
  ['caller', { authorization: basic('zoë;1'), cookie: 'a=b' }],
])('forwarding as %s, GeoServer gets %j and no other header of the client', async (mode, expected) => {
  const proxy = await proxyWith({ FENCELINE_FORWARD_AS: mode, FENCELINE_PASS_HEADERS: 'traceparent' });
  await proxy.addUser('zoë;1', ['FIELD', 'a;ADMIN']);
  const headers = {
    cookie: 'a=b',
    traceparent: 't',
    'x-fenceline-user': 'admin',
    'x-forwarded-host': 'evil.example',
    host: 'evil.example',
  };
  await proxy.fetch(getMapPath(), { as: 'zoë;1', headers });
  const host = new URL(proxy.upstream.url).host;
  expect(proxy.upstream.seen.findLast(isMap).headers).toEqual({
    host,
    connection: 'keep-alive',
    traceparent: 't',
    ...expected,
  });
});

describe('the address of the caller', () => {
  async function seesLayer(proxy, address) {
    const reply = await proxy.fetch(getMapPath('big:layer1'), { headers: { 'x-forwarded-for': address } });
    return reply.contentType === 'image/png';
  }
  const rule = { priority: 1, layer: 'layer1', addressRange: '192.0.2.0/24', access: 'ALLOW' };

  test('comes from a trusted proxy, with or without port and brackets', async () => {
    const proxy = await proxyWith({ FENCELINE_TRUSTED_PROXIES: '127.0.0.0/8' });
    await proxy.addRule(rule);
    const seen = [];
    for (const address of [
      '192.0.2.7',
      '192.0.2.7:50123',
      '2001:db8::7',
      '[2001:db8::7]:50123',
      '192.0.2.7, 198.51.100.1',
    ]) {
      seen.push(await seesLayer(proxy, address));
    }
    expect(seen).toEqual([true, true, false, false, false]);
  });

  test('cannot be forged by anyone else', async () => {
    const proxy = await proxyWith();
    await proxy.addRule(rule);
    expect(await seesLayer(proxy, '192.0.2.7')).toBe(false);
  });
});

test('a forged Host reaches no other caller, and with a public URL not even its sender', async () => {
  const forged = { as: 'ann', headers: { host: 'evil.example' } };
  const plain = await proxyWith();
  await plain.fetch(capabilities, forged);
  const next = await plain.fetch(capabilities, { as: 'ann' });
  expect(next.text).toContain(`${plain.app.proxyUrl}/geoserver/`);
  expect(next.text).not.toContain('evil.example');

  const fixed = await proxyWith({ FENCELINE_PUBLIC_URL: 'https://maps.example' });
  const { text } = await fixed.fetch(capabilities, forged);
  expect(text).toContain('https://maps.example/geoserver/');
  expect(text).not.toMatch(/evil\.example|127\.0\.0\.1/);
});

test('a hidden workspace or layer in the path is the 404 of an absent one', async () => {
  const proxy = await proxyWith();
  const answer = async (scope, as = undefined) => {
    const { status, text } = await proxy.fetch(`/geoserver/${scope}/wms?request=GetCapabilities`, { as });
    return { status, text };
  };
  const absent = await answer('nowhere');
  expect(absent.status).toBe(404);
  expect([
    await answer('big'),
    await answer('big/layer1', 'ann'),
    await answer('big/nothing', 'ann'),
  ]).toEqual([absent, absent, absent]);
  expect((await answer('big/layer0', 'ann')).status).toBe(200);
});

describe('a failing upstream', () => {
  test('is a 502 when dead, in the exception of the service', async () => {
    const proxy = await proxyWith();
    await proxy.upstream.stop();
    const reply = await proxy.fetch(getMapPath(), { as: 'ann' });
    expect(reply).toMatchObject({
      status: 502,
      text: expect.stringContaining('<ServiceExceptionReport version="1.1.1"'),
    });
    expect(reply.text).not.toContain(String(proxy.upstream.port));
  });

  test('is a 504 when slow', async () => {
    const proxy = await proxyWith({ FENCELINE_UPSTREAM_TIMEOUT: '2s' }, isMap);
    expect((await proxy.fetch(getMapPath(), { as: 'ann' })).status).toBe(504);
  });

  test('is a 503 with Retry-After once the queue is full, and a client that leaves frees its place', async () => {
    const held = [];
    const hold = (request, response) => request.url.includes('BBOX=1,') && held.push(response);
    const proxy = await proxyWith(
      { FENCELINE_UPSTREAM_CONNECTIONS: '4', FENCELINE_UPSTREAM_QUEUE: '0' },
      hold,
    );
    await proxy.fetch(getMapPath(), { as: 'ann' });
    const waiting = Array.from({ length: 4 }, () =>
      get(proxy.app.proxyUrl + getMapPath('big:layer0', '1,45,2,46'), {
        headers: { authorization: basic('ann') },
      }).on('error', () => undefined),
    );
    await vi.waitFor(() => expect(held).toHaveLength(4), 30_000);
    expect(await proxy.fetch(getMapPath(), { as: 'ann' })).toMatchObject({
      status: 503,
      headers: { 'retry-after': '2' },
    });

    for (const client of waiting) client.destroy();
    await Promise.all(held.map((response) => once(response, 'close')));
    expect((await proxy.fetch(getMapPath(), { as: 'ann' })).status).toBe(200);
  });

  test('cuts the connection when it breaks off midway', async () => {
    const breakOff = (request, response) =>
      isMap(request) &&
      response
        .writeHead(200, { 'content-type': 'image/png' })
        .write(Buffer.alloc(2e6), () => request.socket.destroy()) !== null;
    const proxy = await proxyWith({}, breakOff);
    await expect(proxy.fetch(getMapPath(), { as: 'ann' })).rejects.toThrow();
  });
});

test('refuses a body that is too large before reading it, and an unknown method', async () => {
  const proxy = await proxyWith();
  const request = get(`${proxy.app.proxyUrl}/geoserver/wfs`, {
    method: 'POST',
    headers: { 'content-length': limits.ogcBodyBytes + 1 },
  });
  const [response] = await once(
    request.on('error', () => undefined),
    'response',
  );
  expect(response.statusCode).toBe(413);
  expect((await proxy.fetch(getMapPath(), { method: 'PUT', as: 'ann' })).status).toBe(405);
});

test('large bodies share the room of one, and small ones always pass', async () => {
  const held = [];
  const proxy = await proxyWith(
    {},
    (request, response) => request.url.includes('BBOX=1,') && held.push(response),
  );
  const post = (path, size) => proxy.fetch(path, { as: 'ann', body: Buffer.alloc(size, ' ') });
  const large = limits.ogcBodyBytes * 0.75;
  const first = post(getMapPath('big:layer0', '1,45,2,46'), large);
  await vi.waitFor(() => expect(held).toHaveLength(1), 60_000);
  expect((await post(getMapPath(), large)).status).toBe(503);
  expect((await post(getMapPath(), 1000)).contentType).toBe('image/png');

  held[0].writeHead(200, { 'content-type': 'image/png' }).end(tile);
  await first;
  expect((await post(getMapPath(), large)).contentType).toBe('image/png');
});

test('compresses text for a client that accepts it, and never an image', async () => {
  const proxy = await proxyWith();
  const gzip = { as: 'admin', headers: { 'accept-encoding': 'deflate, gzip' } };
  const plain = await proxy.fetch(capabilities, { as: 'admin', headers: { 'accept-encoding': 'gzip;q=0' } });
  expect(gunzipSync((await proxy.fetch(capabilities, gzip)).body).toString()).toBe(plain.text);
  expect((await proxy.fetch(getMapPath(), gzip)).headers['content-encoding']).toBeUndefined();
});

test.each([
  [{}, undefined, undefined],
  [{ FENCELINE_CORS_ORIGINS: '*' }, '*', undefined],
  [
    { FENCELINE_CORS_ORIGINS: 'https://other.example', FENCELINE_CORS_CREDENTIALS: 'on' },
    undefined,
    undefined,
  ],
  [
    { FENCELINE_CORS_ORIGINS: 'https://app.example', FENCELINE_CORS_CREDENTIALS: 'on' },
    'https://app.example',
    'true',
  ],
])('with %j, a page of app.example is allowed %s, credentials %s', async (settings, origin, credentials) => {
  const proxy = await proxyWith(settings);
  for (const options of [{ method: 'OPTIONS' }, { as: 'ann' }, { as: 'nobody' }]) {
    const { headers } = await proxy.fetch(getMapPath(), {
      ...options,
      headers: { origin: 'https://app.example' },
    });
    expect([headers['access-control-allow-origin'], headers['access-control-allow-credentials']]).toEqual([
      origin,
      credentials,
    ]);
  }
});

test('the stored instance supplies the upstream and its account', async () => {
  const unset = { FENCELINE_UPSTREAM: '', FENCELINE_UPSTREAM_USER: '', FENCELINE_UPSTREAM_PASSWORD: '' };
  const proxy = await proxyWith(unset);
  await expect(proxy.admin('GET', '/readyz')).rejects.toMatchObject({ status: 503 });
  await proxy.admin('POST', '/geofence/rest/instances', {
    name: 'default-gs',
    baseURL: `${proxy.upstream.url}/`,
    username: 'a',
    password: 'b',
  });
  expect((await proxy.fetch(getMapPath(), { as: 'ann' })).contentType).toBe('image/png');
  expect(proxy.upstream.seen[0].headers.authorization).toBe(basic('a', 'b'));
  expect(await proxy.admin('GET', '/readyz')).toBe('ready\n');
});
