import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startFenceline } from '../../src/cli/app.js';
import { loadConfig } from '../../src/config/load.js';
import { call } from '../live/support/call.js';
import { adminClient, basic, testSettings } from '../support/fenceline-process.js';
import { stubServer } from '../support/stub-server.js';
import { syntheticGeoServer } from '../support/synthetic-geoserver.js';

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'fenceline-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A synthetic GeoServer, in which `intercept` takes the requests for which it returns true. */
export function upstreamWith(intercept = (_request, _response) => false) {
  const geoserver = syntheticGeoServer();
  return stubServer(
    (request, response, body) => intercept(request, response) || geoserver(request, response, body),
  );
}

/** A proxy in this process, where `ann` (FIELD) may use `big:layer0`. It stops with the test. */
export async function proxyWith(settings = {}, intercept = undefined) {
  const upstream = await upstreamWith(intercept);
  const auditFile = join(temporaryFolder(), 'audit.log');
  const env = {
    ...testSettings,
    FENCELINE_UPSTREAM: upstream.url,
    FENCELINE_DATABASE: ':memory:',
    FENCELINE_LOG_LEVEL: 'silent',
    FENCELINE_AUDIT_FILE: auditFile,
    ...settings,
  };
  const app = await startFenceline(loadConfig({ env }));
  onTestFinished(() => app.close());
  const client = adminClient(app.adminUrl);
  await client.addUser('ann', ['FIELD']);
  const ruleId = Number(
    await client.addRule({ priority: 10, roleName: 'FIELD', layer: 'layer0', access: 'ALLOW' }),
  );
  return {
    ...client,
    app,
    upstream,
    ruleId,
    fetch: (path, { as = undefined, ...options } = {}) =>
      call(app.proxyUrl, path, {
        ...options,
        headers: { authorization: as && basic(as), ...options.headers },
      }),
    /** Stops the proxy, which writes out its audit log. */
    async auditLines() {
      await app.close();
      return readFileSync(auditFile, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    },
  };
}
