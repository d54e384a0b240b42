import { request } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { buildCompatibleApp } from '../../src/admin/app.js';
import { isCompatibleApiUrl } from '../../src/admin/paths.js';
import { limits } from '../../src/limits.js';
import { ACL, basic, EM, SA, startAdmin, useAdmin } from './harness.js';

let isReady = false;
const admin = useAdmin({ ready: () => isReady, metrics: () => 'up 1\n', instance: 'north' });

describe('login', () => {
  test('guards every documented route but the two probes', async () => {
    const { paths } = (await admin.get('/api/openapi.json')).json;
    const open = [];
    for (const [path, methods] of Object.entries(paths)) {
      for (const method of Object.keys(methods)) {
        const ask = (authorization) =>
          admin.send(method.toUpperCase(), path.replace(/\{\w+\}/g, '1'), undefined, { authorization });
        const statuses = [
          (await ask(null)).status,
          (await ask(basic('admin', 'wrong'))).status,
          (await ask(basic('ann'))).status,
        ];
        if (statuses.join() !== '401,401,403') open.push(path);
      }
    }
    expect(open.sort()).toEqual(['/healthz', '/readyz']);
  });

  test.each([`${SA}/users`, '/api/docs', '/api/docs/json', '/nowhere'])(
    'challenges a caller of %s',
    async (url) => {
      const { status, headers } = await admin.get(url, { authorization: null });
      expect([status, headers['www-authenticate']]).toEqual([401, expect.stringMatching(/^Basic realm=/)]);
    },
  );

  test.each([
    { who: 'a stranger', headers: {}, status: 401 },
    {
      who: 'an administrator whose body is too large',
      headers: { authorization: basic('admin') },
      status: 413,
    },
  ])('answers $who without waiting for the body', async ({ headers, status }) => {
    const { app, close } = await startAdmin();
    onTestFinished(close);
    const url = await app.listen({ port: 0, host: '127.0.0.1' });
    const length = { 'content-length': limits.adminBodyBytes + 1, 'content-type': 'text/xml' };
    const sending = request(`${url}${EM}/rules`, { method: 'POST', headers: { ...headers, ...length } });
    const answered = new Promise((resolve, reject) => sending.on('response', resolve).on('error', reject));
    sending.write('<Rule>');
    expect(await answered).toMatchObject({ statusCode: status });
    sending.destroy();
  });
});

describe('requests from a browser', () => {
  const browser = 'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0';

  test.each([
    [{ 'sec-fetch-site': 'cross-site' }, false],
    [{ 'sec-fetch-site': 'same-site' }, false],
    [{ origin: 'http://other.example' }, false],
    [{ origin: 'http://gis.example:8002' }, false],
    [{ origin: 'null' }, false],
    [{ referer: 'http://other.example/page' }, false],
    [{ 'sec-fetch-site': 'same-origin', origin: 'https://public.example' }, true],
    [{ origin: 'http://gis.example:8001' }, true],
    [{ origin: 'http://public.example', 'x-forwarded-host': 'public.example' }, true],
    [{}, true],
  ])('may write with %j: %s', async (headers, isAllowed) => {
    const id = await admin.addRule({ layer: 'a', priority: 1 });
    const all = { host: 'gis.example:8001', ...headers };
    const statuses = [
      (await admin.get(`${EM}/rules/move?targetPriority=5&rulesIds=${id}`, all)).status,
      (await admin.get(`${SA}/rules/move?targetPriority=6&rulesIds=${id}`, all)).status,
      (await admin.post(`${EM}/rules/id/${id}`, { layer: 'b' }, all)).status,
      (await admin.get(`${EM}/rules`, all)).status,
    ];
    expect([statuses, admin.order()]).toEqual(
      isAllowed ? [[200, 200, 200, 200], '6:b'] : [[403, 403, 403, 200], '1:a'],
    );
  });

  test('cannot move rules by an image that hides its referrer, nor by HEAD', async () => {
    const url = `${EM}/rules/move?targetPriority=5&rulesIds=${await admin.addRule({ layer: 'a' })}`;
    expect((await admin.get(url, { 'user-agent': browser })).status).toBe(403);
    expect((await admin.send('HEAD', url)).status).toBe(405);
    expect(admin.order()).toBe('0:a');
  });
});

test('reports health, readiness and metrics', async () => {
  const status = async (url) => (await admin.get(url, { authorization: null })).status;
  expect([await status('/healthz'), await status('/readyz'), await status('/metrics')]).toEqual([
    200, 503, 401,
  ]);
  isReady = true;
  expect(await status('/readyz')).toBe(200);
  expect((await admin.get('/metrics')).text).toBe('up 1\n');
});

test.each([
  [`${EM}/info`, 'north'],
  ['/rest/geofence/info/', 'north'],
  ['/geoserver/geofence/rest/info', 'north'],
  ['/geoserver/rest/ruleCache/invalidate', 'OK'],
  [`${EM}/cache/invalidate`, 'OK'],
  ['/rest/security/acl/catalog', '{"mode":"HIDE"}'],
  ['/security/acl/catalog.json', '{"mode":"HIDE"}'],
  [`${SA}/users/count/`, '0'],
])('serves %s', async (url, text) => {
  expect(await admin.get(url)).toMatchObject({ status: 200, text });
});

test('tells a wrong method from a wrong path', async () => {
  expect(await admin.delete(`${SA}/users`)).toMatchObject({ status: 405, headers: { allow: 'GET, POST' } });
  expect(await admin.get(`${SA}/nothing`)).toMatchObject({
    status: 404,
    text: `There is no route ${SA}/nothing`,
  });
  expect((await admin.get('/api/nothing')).json).toMatchObject({ error: 'Not Found' });
  expect((await admin.get(`${SA}/users/name/%zz`)).status).toBe(400);
});

test('keeps the cause of its own faults from the client', async () => {
  const broken = await startAdmin({ metrics: () => Promise.reject(new Error('at 10.0.0.7')) });
  expect(await broken.get('/metrics')).toMatchObject({
    status: 500,
    text: 'Internal error: the log has the cause',
  });
  await broken.close();
});

describe('on the proxy port', () => {
  test.each([
    [`${SA}/users`, true],
    [`${EM}/rules.json?layer=a`, true],
    [`${ACL}/rest/%2F**;GET`, true],
    ['/geoserver/rest/ruleCache/invalidate', true],
    ['/geoserver/geofence/wms', false],
    ['/geoserver/rest/geofenced', false],
    ['/geoserver/rest/security/roles', false],
    ['/api/history', false],
  ])('takes %s: %s', (url, isTaken) => expect(isCompatibleApiUrl(url)).toBe(isTaken));

  test('has the three APIs and nothing else', async () => {
    const mounted = await startAdmin({}, buildCompatibleApp);
    const statuses = [];
    for (const url of [
      `${SA}/users`,
      `${EM}/rules`,
      `${ACL}/layers`,
      '/api/history',
      '/metrics',
      '/healthz',
    ]) {
      statuses.push((await mounted.get(url)).status);
    }
    expect(statuses).toEqual([200, 200, 200, 404, 404, 404]);
    await mounted.close();
  });
});

describe('the OpenAPI document', () => {
  test('gives each route a summary, its path parameters, a body where it reads one, and its statuses', async () => {
    const { paths } = (await admin.get('/api/openapi.json')).json;
    for (const [path, methods] of Object.entries(paths)) {
      for (const { summary, parameters = [], responses } of Object.values(methods)) {
        const inPath = parameters.filter((each) => each.in === 'path').map(({ name }) => `{${name}}`);
        expect([path, inPath]).toEqual([path, path.match(/\{\w+\}/g) ?? []]);
        expect(summary).toBeTruthy();
        expect(responses['200'] ?? responses['201']).toBeDefined();
      }
    }
    const insert = paths[`${SA}/users`].post;
    expect(Object.keys(insert.responses)).toEqual([
      '201',
      '400',
      '401',
      '403',
      '404',
      '409',
      '413',
      '500',
      '503',
    ]);
    expect(insert.requestBody.content['application/xml'].schema.xml).toEqual({ name: 'user' });
    expect(paths[`${EM}/rules`].get.parameters.map(({ name }) => name)).toContain('layerAny');
    expect(paths[`${ACL}/rest/{rule}`].delete.tags).toEqual(['GeoServer ACL']);
  });

  test('has a page that loads nothing from elsewhere', async () => {
    const { text, headers } = await admin.get('/api/docs');
    expect(headers['content-security-policy']).not.toContain('upgrade-insecure-requests');
    const links = [...text.matchAll(/(?:src|href)="([^"]+)"/g)].map(
      ([, link]) => new URL(link, 'http://here/api/docs'),
    );
    expect(links.length).toBeGreaterThan(2);
    for (const link of links) {
      expect([link.host, (await admin.get(link.pathname)).status]).toEqual(['here', 200]);
    }
  });
});

describe('the history', () => {
  test('tells who changed which rule, with before and after, in pages', async () => {
    const id = await admin.addRule({ layer: 'a' });
    await admin.addRule({ layer: 'other', priority: 9 });
    await admin.post(`${EM}/rules/id/${id}`, { layer: 'b' }, { authorization: basic('zoë') });
    await admin.delete(`${SA}/rules/id/${id}`);

    expect((await admin.get(`/api/history?ruleId=${id}`)).json).toMatchObject({
      total: 3,
      entries: [
        { actor: 'admin', action: 'delete', before: { layer: 'b' }, after: null },
        {
          actor: 'zoë',
          action: 'update',
          before: { layer: 'a' },
          after: { layer: 'b' },
          at: expect.stringMatching(/Z$/),
        },
        { actor: 'admin', action: 'insert', before: null },
      ],
    });
    expect((await admin.get('/api/history?page=1&entries=3')).json).toMatchObject({
      total: 4,
      entries: [{ ruleId: id }],
    });
  });

  test.each(['ruleId=x', 'entries=0', 'rule=1'])('refuses %s', async (query) => {
    const { status, json } = await admin.get(`/api/history?${query}`);
    expect([status, json.message]).toEqual([400, expect.stringContaining(query.split('=')[0])]);
  });
});
