import { expect, test } from 'vitest';
import { basic } from '../support/fenceline-process.js';
import { proxyWith } from './support.js';

const isOwn = ({ url }) => !/^\/geoserver\/rest\/.*quietOnNotFound/.test(url);
const passed = (proxy) => proxy.upstream.seen.filter(isOwn);

function echoing(request, response) {
  if (!isOwn(request)) return false;
  const base = `http://${request.headers.host}/geoserver`;
  const headers = {
    'content-type': 'application/json',
    location: `${base}/rest/x`,
    'set-cookie': 'JSESSIONID=1; Path=/geoserver',
  };
  return response
    .writeHead(200, headers)
    .end(`{"href":"${base}/rest/a","escaped":"${base.replaceAll('/', '\\/')}"}`);
}

test("REST goes on with the caller's own credentials and body, and comes back with the proxy's links", async () => {
  const proxy = await proxyWith({ FENCELINE_FORWARD_AS: 'service' }, echoing);
  const body = 'é'.repeat(1_500_000);
  const headers = {
    'content-type': 'application/json',
    cookie: 'a=b',
    'x-fenceline-user': 'admin',
    'x-forwarded-for': '10.0.0.1',
  };
  const reply = await proxy.fetch('/geoserver//rest/styles/a%20b?raw=true&x=%26', {
    as: 'admin',
    method: 'PUT',
    body,
    headers,
  });

  const base = `${proxy.app.proxyUrl}/geoserver`;
  expect(reply.json).toEqual({ href: `${base}/rest/a`, escaped: base });
  expect(reply.headers).toMatchObject({ location: `${base}/rest/x`, 'cache-control': 'private, no-cache' });
  expect(reply.headers['set-cookie']).toBeUndefined();
  const [seen] = passed(proxy);
  expect(seen).toMatchObject({
    method: 'PUT',
    url: '/geoserver/rest/styles/a%20b?raw=true&x=%26',
    headers: { authorization: basic('admin') },
  });
  expect(seen.body === body).toBe(true);
  expect(Object.keys(seen.headers).filter((name) => /cookie|^x-/.test(name))).toEqual([]);
});

test('a write reads the catalog anew, and a read does not', async () => {
  const proxy = await proxyWith({}, echoing);
  const { version } = proxy.app.catalogs.current();
  await proxy.fetch('/geoserver/rest/layers', { as: 'admin' });
  expect(proxy.app.catalogs.current().version).toBe(version);
  await proxy.fetch('/geoserver/rest/layers/a', { as: 'admin', method: 'DELETE' });
  expect(proxy.app.catalogs.current().version).toBe(version + 1);
});

test('the rest ACL decides, on the path as GeoServer will read it', async () => {
  const proxy = await proxyWith({}, echoing);
  await proxy.admin('POST', '/security/acl/rest', { '/rest/about/**;GET': 'FIELD' });
  const statusOf = async (path, options) => (await proxy.fetch(`/geoserver${path}`, options)).status;
  expect([
    await statusOf('/rest/about/version'),
    await statusOf('/rest/layers', { as: 'ann' }),
    await statusOf('/gwc/rest/layers', { as: 'ann' }),
    await statusOf('/rest/about/version', { as: 'ann', method: 'DELETE' }),
    await statusOf('/rest/about/..%2Flayers', { as: 'ann' }),
  ]).toEqual([401, 403, 403, 403, 400]);
  expect(passed(proxy)).toEqual([]);
  expect(await statusOf('/rest/%61bout/version', { as: 'ann' })).toBe(200);
});

test('a dead upstream is a 502', async () => {
  const proxy = await proxyWith();
  await proxy.upstream.stop();
  expect((await proxy.fetch('/geoserver/rest/layers', { as: 'admin' })).status).toBe(502);
});

test.each([
  ['off', 'admin', 404],
  ['administrators', undefined, 401],
  ['administrators', 'ann', 403],
  ['administrators', 'admin', 200],
  ['everyone', undefined, 200],
])('with the web interface at %s, %s gets %i', async (setting, as, status) => {
  const proxy = await proxyWith({ FENCELINE_WEB_INTERFACE: setting }, echoing);
  expect((await proxy.fetch('/geoserver/web/', { as })).status).toBe(status);
});

test("the web interface keeps its cookies and its check of the origin, and never sees Fenceline's login", async () => {
  const proxy = await proxyWith({ FENCELINE_WEB_INTERFACE: 'administrators' }, echoing);
  const post = (origin) =>
    proxy.fetch('/geoserver/web/', {
      as: 'admin',
      form: { a: 1 },
      headers: { origin, cookie: 'JSESSIONID=1' },
    });
  expect((await post(proxy.app.proxyUrl)).headers['set-cookie']).toBe('JSESSIONID=1; Path=/geoserver');
  await post('https://evil.example');
  expect(passed(proxy).map(({ headers }) => [headers.origin, headers.cookie, headers.authorization])).toEqual(
    [
      [new URL(proxy.upstream.url).origin, 'JSESSIONID=1', undefined],
      ['https://evil.example', 'JSESSIONID=1', undefined],
    ],
  );
});

test('a static file is fetched with no query and no body', async () => {
  const proxy = await proxyWith({}, echoing);
  await proxy.fetch('/geoserver/schemas/gml/a.xsd?service=WFS&request=GetFeature');
  await proxy.fetch('/geoserver/kml/icon/point?0.0.0=&0.0.0.url=a&0.0.0.name=ttf://x&request=GetFeature');
  expect((await proxy.fetch('/geoserver/schemas/gml/a.xsd', { xml: '<GetFeature/>' })).status).toBe(405);
  expect(passed(proxy).map(({ url }) => url)).toEqual([
    '/geoserver/schemas/gml/a.xsd',
    '/geoserver/kml/icon/point?0.0.0=',
  ]);
});

test.each([
  ['on', '<Rules'],
  ['off', '"href"'],
])('with adminOnProxy %s, the proxy port answers the rule list with %s', async (setting, text) => {
  const proxy = await proxyWith({ FENCELINE_ADMIN_ON_PROXY: setting }, echoing);
  expect((await proxy.fetch('/geoserver/rest/geofence/rules', { as: 'admin' })).text).toContain(text);
  expect((await proxy.fetch('/geoserver/rest/geofence/rules', { as: 'ann' })).status).toBe(403);
  expect((await proxy.fetch('/api/history', { as: 'admin' })).status).toBe(404);
});
