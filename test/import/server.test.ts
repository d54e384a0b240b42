import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { importBundles } from '../../src/import/apply.js';
import { readServer } from '../../src/import/server.js';
import { ACL, SA, square, startAdmin, useAdmin } from '../admin/harness.js';
import { contentsOf } from './harness.js';

const admin = useAdmin();
const login = { user: 'admin', password: 'secret' };
const importFrom = async (url, as = login) => importBundles(admin.store, await readServer(new URL(url), as));

/** A server that knows only these paths. */
async function serve(documents) {
  const server = createServer(({ url }, response) =>
    response.writeHead(documents[url] ? 200 : 404).end(documents[url]),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test('copies another Fenceline, and tells a wrong login from a missing right', async () => {
  const source = await startAdmin();
  onTestFinished(source.close);
  await source.create(`${SA}/users`, { name: 'ben', password: 'pw' });
  await source.addRule({ request: 'GetMap', limits: { allowedArea: square } });
  await source.post(`${ACL}/services`, { 'wfs.*': 'A' });
  const url = await source.app.listen({ port: 0, host: '127.0.0.1' });

  await expect(importFrom(url, { ...login, password: 'wrong' })).rejects.toThrow(
    'does not accept the password of admin',
  );
  await expect(importFrom(url, { ...login, user: 'ann' })).rejects.toThrow('ann is not an administrator');
  expect((await importFrom(url)).warnings).toEqual([]);
  expect((await admin.get(`${SA}/config/backup`)).text).toBe((await source.get(`${SA}/config/backup`)).text);
  expect(admin.store.snapshot.policy.acl).toEqual(source.store.snapshot.policy.acl);
});

test('reads a GeoServer with embedded GeoFence, and finds the dots in its names', async () => {
  const url = await serve({
    '/geoserver/rest/security/acl/catalog.xml': '<catalog><mode>MIXED</mode></catalog>',
    '/geoserver/rest/security/acl/layers.xml':
      '<rules><rule resource="it.geo.*.r">A</rule><rule resource="it.geo.a.b.w">B</rule></rules>',
    '/geoserver/rest/security/acl/services.xml': '<rules/>',
    '/geoserver/rest/security/acl/rest.xml': '<rules><rule resource="/**:GET">ADMIN</rule></rules>',
    '/geoserver/rest/workspaces.xml': '<workspaces><workspace><name>it.geo</name></workspace></workspaces>',
    '/geoserver/rest/geofence/rules':
      '<Rules count="1"><Rule id="7"><access>DENY</access><priority>2</priority></Rule></Rules>',
    '/geoserver/rest/geofence/adminrules': '<AdminRules count="0"/>',
  });
  await importFrom(`${url}/geoserver/web/`);
  const { acl, rules } = admin.store.snapshot.policy;
  expect([acl.catalogMode, contentsOf(rules)]).toEqual(['MIXED', [{ access: 'DENY', priority: 2 }]]);
  expect(acl.layers.slice(2).map(({ resource }) => resource)).toEqual(['it\\.geo.*.r', 'it\\.geo.a\\.b.w']);
});

test("joins a standalone GeoFence's backup with its list, since each lacks something", async () => {
  const url = await serve({
    '/geofence/rest/config/backup': `<batch><operation service="groups" type="insert" name="A"><userGroup><name>A</name></userGroup></operation>
      <operation service="rules" type="insert"><rule grant="LIMIT"><position position="fixedPriority" value="1"/><constraints><restrictedAreaWkt>${square}</restrictedAreaWkt></constraints></rule></operation></batch>`,
    '/geofence/rest/rules?full=true':
      '<RuleList><rule grant="LIMIT"><id>4</id><priority>1</priority><ipaddress>10.0.0.0/8</ipaddress></rule></RuleList>',
    '/geofence/rest/adminrules':
      '<AdminRuleList><adminrule grant="ADMIN"><priority>1</priority></adminrule></AdminRuleList>',
  });
  await importFrom(`${url}/geofence`);
  const { groups, policy } = admin.store.snapshot;
  expect(contentsOf(policy.rules)).toEqual([
    { priority: 1, access: 'LIMIT', addressRange: '10.0.0.0/8', limits: { allowedArea: square } },
  ]);
  expect([groups.size, policy.adminRules.size]).toEqual([1, 1]);
});

test('says so when a server has neither API', async () => {
  await expect(importFrom(await serve({}))).rejects.toThrow('neither a GeoServer nor a GeoFence');
});
