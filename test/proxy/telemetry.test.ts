import { expect, test } from 'vitest';
import { withoutSecrets } from '../../src/telemetry/log.js';
import { password } from '../support/fenceline-process.js';
import { getMapPath } from '../support/synthetic-geoserver.js';
import { proxyWith } from './support.js';

const filtered = {
  priority: 1,
  layer: 'layer2',
  access: 'ALLOW',
  layerDetails: { cqlFilterRead: 'zone = 1' },
};

test('the audit log has a line for each request: who, from where, what, the decision and its rules', async () => {
  const proxy = await proxyWith();
  await proxy.addRule(filtered);
  const allowed = await proxy.fetch(getMapPath(), { as: 'ann' });
  await proxy.fetch(getMapPath('big:layer2'));
  await proxy.fetch(getMapPath('big:layer1'), { as: 'ann' });
  await proxy.fetch(getMapPath('big:absent%0A{"forged":1}'), { as: 'ann' });
  await proxy.fetch(`${getMapPath()}&authkey=hunter2`);

  const lines = await proxy.auditLines();
  expect(lines.map(({ decision }) => decision)).toEqual([
    'allow',
    'limit',
    'deny',
    'invalid',
    'login-failed',
  ]);
  expect(lines[0]).toMatchObject({
    id: allowed.headers['x-request-id'],
    user: 'ann',
    ip: '127.0.0.1',
    service: 'WMS',
    request: 'GetMap',
    layers: [{ name: 'big:layer0', decision: 'allow', rules: [proxy.ruleId] }],
    status: 200,
  });
  expect(JSON.stringify(lines)).not.toMatch(new RegExp(`hunter2|${password}`));
});

test('report-only mode serves what it would deny or limit, and says so', async () => {
  const proxy = await proxyWith({ FENCELINE_REPORT_ONLY: 'on' });
  await proxy.addRule(filtered);
  for (const layer of ['big:layer1', 'big:layer2']) {
    expect((await proxy.fetch(getMapPath(layer))).contentType).toBe('image/png');
  }
  expect(proxy.upstream.seen.at(-1).url).not.toContain('zone');
  expect((await proxy.fetch('/geoserver/rest/layers.json')).status).toBe(401);
  expect(await proxy.admin('GET', '/metrics')).toContain('fenceline_report_only 1');
  expect((await proxy.auditLines()).map(({ decision }) => decision)).toEqual([
    'would-deny',
    'would-limit',
    'deny',
  ]);
});

test("no label of a metric takes the client's text", async () => {
  const proxy = await proxyWith();
  await proxy.fetch(getMapPath().replace('GetMap', 'getMAP'), { as: 'ann' });
  for (const path of [
    '/geoserver/wms?request=junk1',
    '/geoserver/ows?service=junk2',
    '/junk3',
    getMapPath('junk4'),
  ]) {
    await proxy.fetch(path, { as: 'ann' });
  }
  const metrics = await proxy.admin('GET', '/metrics');
  expect(metrics).toContain(
    'fenceline_requests_total{service="WMS",request="GetMap",decision="allow",status="200"} 1',
  );
  expect(metrics).toContain(`fenceline_upstream_up{upstream="${proxy.upstream.url}"} 1`);
  expect(metrics).not.toMatch(/junk|"ann"/);
});

test('the log blanks passwords in URLs, and keys', () => {
  expect(withoutSecrets('postgres://u:hunter2@db/x and /wms?AuthKey=hunter2&a=b')).toBe(
    'postgres://u:***@db/x and /wms?AuthKey=***&a=b',
  );
});
