import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { startFenceline } from '../../src/cli/app.js';
import { loadConfig } from '../../src/config/load.js';
import { addSampleAccounts } from '../../src/demo/accounts.js';
import { startSampleServer } from '../../src/demo/server/server.js';
import { basic, password } from '../support/fenceline-process.js';

export { basic, password };

/** Fenceline with the sample users and rules, in front of the sample server. */
export async function startSite(upstream, settings = {}) {
  const env = {
    FENCELINE_PORT: '0',
    FENCELINE_ADMIN_PORT: '0',
    FENCELINE_ADMIN_PASSWORD: password,
    FENCELINE_DATABASE: ':memory:',
    FENCELINE_UPSTREAM: upstream,
    FENCELINE_LOG_LEVEL: 'silent',
    FENCELINE_AUDIT: 'off',
    ...settings,
  };
  const fenceline = await startFenceline(loadConfig({ env }));
  await Promise.all([addSampleAccounts(fenceline.store), fenceline.catalogs.started]);

  /** As the administrator, unless the headers hold a cookie or another login. */
  async function api(method, path, body?, headers: Record<string, string> = {}) {
    const response = await fetch(`${fenceline.adminUrl}/api/${path}`, {
      method,
      headers: 'cookie' in headers ? headers : { authorization: basic('admin'), ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const json = response.headers.get('content-type')?.includes('json')
      ? JSON.parse(bytes.toString())
      : undefined;
    return { status: response.status, headers: Object.fromEntries(response.headers), bytes, json };
  }

  return {
    ...fenceline,
    api,
    rules: () => [...fenceline.store.snapshot.policy.rules],
    order: () => [...fenceline.store.snapshot.policy.rules].map((rule) => rule.id),
  };
}

/** A new site for each test, or with `shared` one for all. */
export function useSite({ shared = false, settings = {} } = {}) {
  const site = {} as Awaited<ReturnType<typeof startSite>> & { upstream: string };
  let server;
  beforeAll(async () => void (server = await startSampleServer()));
  afterAll(() => server?.close());
  const [before, after] = shared ? [beforeAll, afterAll] : [beforeEach, afterEach];
  before(
    async () => void Object.assign(site, await startSite(server.url, settings), { upstream: server.url }),
  );
  after(() => site.close?.());
  return site;
}

export function mapUrl(layers, more = {}) {
  const params = {
    service: 'WMS',
    version: '1.1.1',
    request: 'GetMap',
    layers,
    srs: 'EPSG:4326',
    bbox: '12.9,39.25,14.1,39.95',
    width: '240',
    height: '140',
    format: 'image/png',
    transparent: 'true',
    ...more,
  };
  return `/wms?${new URLSearchParams(params)}`;
}
