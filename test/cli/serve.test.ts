import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { Agent, request } from 'undici';
import { expect, onTestFinished, test, vi } from 'vitest';
import { call } from '../live/support/call.js';
import { temporaryFolder, upstreamWith } from '../proxy/support.js';
import { basic, serveProcess } from '../support/fenceline-process.js';
import { getMapPath, syntheticGeoServer, tile } from '../support/synthetic-geoserver.js';

async function serve(settings) {
  const fenceline = await serveProcess({ FENCELINE_DATABASE: join(temporaryFolder(), 'f.db'), ...settings });
  onTestFinished(() => fenceline.stop());
  return fenceline;
}

test('makes up a password for admin, prints it once, and keeps it out of the log', async () => {
  const settings = { FENCELINE_DATABASE: join(temporaryFolder(), 'f.db'), FENCELINE_ADMIN_PASSWORD: '' };
  const first = await serve(settings);
  await first.stop();
  const [, password] = /only this once: (\S+)/.exec(first.output.stdout);
  expect(first.output.stderr).not.toContain(password);

  const second = await serve(settings);
  const { status } = await call(second.adminUrl, '/rest/geofence/rules', {
    headers: { authorization: basic('admin', password) },
  });
  expect([status, second.output.stdout]).toEqual([200, '']);
});

test.each([
  [{ FENCELINE_PORT: 'eighty' }, 'FENCELINE_PORT'],
  [{ FENCELINE_HOST: '192.0.2.1' }, 'FENCELINE_HOST'],
  [{ FENCELINE_DATABASE: '/dev/null/f.db' }, 'FENCELINE_DATABASE'],
  [{ FENCELINE_AUDIT_FILE: '/dev/null/audit.log' }, 'FENCELINE_AUDIT_FILE'],
  [{ FENCELINE_TLS_CERT: 'package.json', FENCELINE_TLS_KEY: 'package.json' }, 'FENCELINE_TLS_CERT'],
  [{ FENCELINE_UPSTREAM_CA: 'absent.pem' }, 'FENCELINE_UPSTREAM_CA'],
  [{ FENCELINE_SEED: 'absent.yaml' }, 'FENCELINE_SEED'],
])('%j stops the start, naming %s', async (settings, name) => {
  await expect(serve(settings)).rejects.toThrow(new RegExp(`ended with 1: [^]*fenceline: ${name}`));
});

test.each(['1', '2'])('with %s worker(s), a port that is taken stops the start', async (workers) => {
  const { port } = await upstreamWith();
  await expect(serve({ FENCELINE_PORT: String(port), FENCELINE_WORKERS: workers })).rejects.toThrow(
    /FENCELINE_PORT.*EADDRINUSE/,
  );
});

test.each(['1', '2'])('with %s worker(s), SIGTERM lets a request under way finish', async (workers) => {
  const held = [];
  const upstream = await upstreamWith(({ url }, response) => url.includes('GetMap') && held.push(response));
  const fenceline = await serve({ FENCELINE_UPSTREAM: upstream.url, FENCELINE_WORKERS: workers });
  const pending = call(fenceline.proxyUrl, getMapPath(), { headers: { authorization: basic('admin') } });
  await vi.waitFor(() => expect(held).toHaveLength(1), 60_000);

  const stopped = fenceline.stop();
  await vi.waitFor(async () => expect((await call(fenceline.adminUrl, '/readyz')).status).toBe(503), 60_000);
  held[0].writeHead(200, { 'content-type': 'image/png' }).end(tile);
  expect((await pending).body.equals(tile)).toBe(true);
  expect(await stopped).toBe(0);
  expect(fenceline.output.stdout).toContain('"decision":"allow"');
});

test('with workers, a change holds in every process at once, and the metrics cover them all', async () => {
  const upstream = await upstreamWith();
  const fenceline = await serve({
    FENCELINE_UPSTREAM: upstream.url,
    FENCELINE_WORKERS: '2',
    FENCELINE_ADMIN_ON_PROXY: 'on',
  });
  // Each on a connection of its own, so that the workers take turns.
  const answers = async () => {
    const replies = await Promise.all(
      [1, 2, 3, 4].map(() => call(fenceline.proxyUrl, getMapPath(), { headers: { connection: 'close' } })),
    );
    return new Set(replies.map(({ contentType }) => contentType === 'image/png'));
  };
  for (let round = 0; round < 3; round++) {
    const id = await fenceline.addRule({ priority: 1, access: 'ALLOW' });
    expect(await answers()).toEqual(new Set([true]));
    await call(fenceline.proxyUrl, `/geoserver/rest/geofence/rules/id/${id}`, {
      method: 'DELETE',
      headers: { authorization: basic('admin') },
    });
    expect(await answers()).toEqual(new Set([false]));
  }
  await vi.waitFor(
    async () =>
      expect(await fenceline.admin('GET', '/metrics')).toContain('decision="allow",status="200"} 12'),
    60_000,
  );
  expect(new Set(fenceline.output.stdout.match(/"id":"\w+-/g)).size).toBe(2);
});

test('with workers, a feed is refused, since GeoServer could fill it with the rows of another', async () => {
  const upstream = await upstreamWith();
  const fenceline = await serve({ FENCELINE_UPSTREAM: upstream.url, FENCELINE_WORKERS: '2' });
  await fenceline.addRule({ priority: 1, access: 'ALLOW' });
  const { text } = await call(fenceline.proxyUrl, getMapPath().replace('image/png', 'rss'));
  expect(text).toContain('mix up the feeds of different users');
  expect(upstream.seen.filter(({ url }) => url.includes('GetMap'))).toEqual([]);
});

test('speaks TLS on both ports, and trusts an upstream by a private authority only', async () => {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(temporaryFolder(), name));
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync(
    'openssl',
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-out', cert, '-keyout', key, ...subject],
    { stdio: 'ignore' },
  );
  const server = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, syntheticGeoServer());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());

  const dispatcher = new Agent({ connect: { ca: readFileSync(cert) } });
  const statusOf = async (url) => {
    const { statusCode, body } = await request(url, {
      dispatcher,
      headers: { authorization: basic('admin') },
    });
    await body.dump();
    return statusCode;
  };
  const statuses = async (settings) => {
    const upstream = `https://127.0.0.1:${server.address().port}/geoserver`;
    const { proxyUrl, adminUrl } = await serve({
      FENCELINE_UPSTREAM: upstream,
      FENCELINE_TLS_CERT: cert,
      FENCELINE_TLS_KEY: key,
      ...settings,
    });
    expect([proxyUrl, adminUrl]).toEqual([
      expect.stringMatching(/^https:/),
      expect.stringMatching(/^https:/),
    ]);
    return Promise.all(
      [proxyUrl + getMapPath(), `${proxyUrl}/geoserver/rest/layers.json`, `${adminUrl}/readyz`].map(statusOf),
    );
  };
  expect(await statuses({ FENCELINE_UPSTREAM_CA: cert })).toEqual([200, 200, 200]);
  expect(await statuses({})).toEqual([502, 502, 503]);
});
