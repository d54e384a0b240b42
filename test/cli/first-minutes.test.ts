import { writeFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { meantVariable, unknownVariables } from '../../src/config/unknown-variables.js';
import { upstreamHints } from '../../src/diagnosis/upstream-hints.js';
import { Links } from '../../src/ogc/links.js';
import { frontPage, isFrontPage } from '../../src/proxy/front-page.js';
import { routeOf } from '../../src/proxy/route.js';
import { readableLine } from '../../src/telemetry/readable-line.js';
import { stubServer } from '../support/stub-server.js';

describe('flags', () => {
  test('a flag beats the variable, which beats the file', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'fenceline-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const file = join(folder, 'settings.yaml');
    writeFileSync(file, 'port: 1\nadminPort: 2\nupstream: http://file/geoserver\ninstance: file');
    const env = { FENCELINE_PORT: 'bad', FENCELINE_ADMIN_PORT: '4' };
    const flags = { port: '5', adminPort: undefined, upstream: 'http://a/geoserver/, http://b/geoserver' };
    expect(loadConfig({ file, env, flags })).toMatchObject({
      port: 5,
      adminPort: 4,
      instance: 'file',
      upstream: ['http://a/geoserver', 'http://b/geoserver'],
    });
  });

  test.each([
    [{ port: 'eighty' }, /^--port: expected a whole number/],
    [{ adminPort: '70000' }, /^--admin-port: expected a whole number/],
    [{ port: '8001' }, /^--port: must differ from adminPort/],
    [{ upstream: '' }, /^--upstream: the value is empty$/],
    [{ upstream: 'localhost:8080/geoserver' }, /^--upstream: .*no scheme.*$/],
    [{ upstream: 'http://admin:hunter2@gs/geoserver' }, /^--upstream: .* without login or query$/],
  ])('%j is refused by name', (flags, message) => {
    expect(() => loadConfig({ flags })).toThrow(message);
  });
});

test.each([
  ['FENCELINE_UPSTREM', 'FENCELINE_UPSTREAM'],
  ['FENCELINE_UPSTREAM_URL', 'FENCELINE_UPSTREAM'],
  ['FENCLINE_UPSTREAM', 'FENCELINE_UPSTREAM'],
  ['fenceline_upstream', 'FENCELINE_UPSTREAM'],
  ['FENCELINE_PROT', 'FENCELINE_PORT'],
  ['FENCELINE_ADMINPORT', 'FENCELINE_ADMIN_PORT'],
  ['FENCELINE_HOME', undefined],
  ['FENCELINE_SERVICE_HOST', undefined],
])('the unknown variable %s is taken for %s', (name, meant) => {
  expect([unknownVariables({ [name]: 'x', PATH: '/' }), meantVariable(name)]).toEqual([[name], meant]);
});

describe('a log line on a terminal', () => {
  const line = (fields) =>
    readableLine(
      JSON.stringify({
        level: 'warn',
        time: new Date(2020, 0, 1, 9, 5).toISOString(),
        pid: 1,
        hostname: 'h',
        ...fields,
      }),
    );

  test('gives the time, the level, the message and the fields', () => {
    expect(line({ msg: 'Upstream is down', layers: 3, cause: 'no answer' })).toBe(
      '09:05:00 WARN  Upstream is down  layers=3  cause="no answer"\n',
    );
  });

  test('lets no text start a line or steer the terminal', () => {
    const text = 'a\r\n09:05:01 INFO  forged\x1b[2J\x9b2J\u202e\u2028';
    const err = { type: 'Error', message: text, stack: `Error: ${text}\n    at here`, cause: text };
    const [, ...rest] = line({ msg: text, user: text, [text]: [text], err })
      .trimEnd()
      .split('\n');
    expect(rest.map((each) => each.slice(0, 13))).toEqual([
      '    Error: a\\',
      '      at here',
      '    a\\u000d\\u',
    ]);
    expect(line({ msg: text, user: text, [text]: [text], err })).toMatch(/^[ -~\n]+$/);
  });
});

describe('the hint for an upstream URL', () => {
  const hints = (url, { catalog = undefined, ...env } = {}) =>
    upstreamHints({
      config: loadConfig({ env }),
      upstream: { pool: { urls: [url] } },
      catalogs: { current: () => catalog },
    });
  const redirects = { '/old/ows': 'https://maps.example/gs/ows', '/guarded/ows': '/login?secret=1' };
  const serverWith = (...bases) =>
    stubServer(({ url }, response) => {
      if (bases.some((base) => url === `${base}/ows`)) response.end('<ows:ExceptionReport/>');
      else if (redirects[url]) response.writeHead(302, { location: redirects[url] }).end();
      else response.writeHead(404).end();
    });

  test.each([
    ['http://HOST', 'GeoServer is not at http://HOST. Use http://HOST/geoserver as'],
    ['http://HOST/geoserver/web', "past GeoServer's base URL. Use http://HOST/geoserver as"],
    ['http://HOST/geoserver/rest/layers', "past GeoServer's base URL. Use http://HOST/geoserver as"],
    ['http://HOST/geoserver/topp/ows', "past GeoServer's base URL. Use http://HOST/geoserver as"],
    ['https://HOST/geoserver', 'speaks http, not https. Use http://HOST/geoserver as'],
  ])('%s: %s', async (url, hint) => {
    const { port } = await serverWith('/geoserver');
    const placed = (text) => text.replaceAll('HOST', `127.0.0.1:${port}`);
    expect(await hints(placed(url))).toEqual([expect.stringContaining(placed(hint))]);
  });

  test.each([
    ['/old', /follows no redirect. Use https:..maps.example.gs as/],
    ['/guarded', /\/login, and Fenceline follows no redirect. Use an address/],
    ['/geoserver', /is not GeoServer/],
  ])('%s on another server: %s', async (path, hint) => {
    const { port } = await serverWith();
    expect(await hints(`http://127.0.0.1:${port}${path}`)).toEqual([expect.stringMatching(hint)]);
  });

  test("tells a closed port, and the proxy's own", async () => {
    const { url, port, stop } = await serverWith();
    await stop();
    expect(await hints(url)).toEqual([expect.stringContaining(`Nothing is listening at 127.0.0.1:${port}`)]);
    for (const FENCELINE_HOST of ['localhost', '0.0.0.0']) {
      expect(await hints(url, { FENCELINE_HOST, FENCELINE_PORT: String(port) })).toEqual([
        expect.stringContaining('own address'),
      ]);
    }
  });

  test('is given for /wms although the catalog loads, unless GeoServer is installed there', async () => {
    const { url, port, seen } = await serverWith('/geoserver', '/geoserver/wms', '/wms');
    expect([await hints(url, { catalog: {} }), seen]).toEqual([[], []]);
    expect(await hints(`${url}/wms`, { catalog: {} })).toEqual([expect.stringContaining(`Use ${url} as`)]);
    expect(await hints(`http://127.0.0.1:${port}/wms`, { catalog: {} })).toEqual([]);
  });
});

describe('the front page', () => {
  test.each([
    ['/geoserver', 'off', 'GET', true],
    ['/geoserver/', 'off', 'HEAD', true],
    ['/geoserver/', 'off', 'POST', false],
    ['/geoserver/web', 'off', 'GET', false],
    ['/geoserver/', 'administrators', 'GET', false],
    ['/geoserver', 'everyone', 'GET', false],
  ])('%s, with the web interface at %s, by %s: %s', (path, webInterface, method, shown) => {
    expect(isFrontPage({ webInterface }, routeOf(path), method)).toBe(shown);
  });

  test('links from the public URL, as text, and not to the upstream', () => {
    const { body } = frontPage(new Links('https://maps.example/"><b>', ['http://inner/geoserver'], 'k'));
    expect(body).toContain('/wms?service=WMS&amp;request=GetCapabilities&amp;authkey=k"');
    expect(body).toContain('href="https://maps.example/&quot;');
    expect(body).not.toMatch(/<b>|inner/);
  });
});
