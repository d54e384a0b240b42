import { expect, onTestFinished, test } from 'vitest';
import { startFenceline } from '../../../src/cli/app.js';
import { loadConfig } from '../../../src/config/load.js';
import { adminClient, basic, testSettings } from '../../support/fenceline-process.js';
import { stubServer } from '../../support/stub-server.js';
import { syntheticGeoServer } from '../../support/synthetic-geoserver.js';
import { call } from '../support/call.js';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const [layers, roles] = [upTo(200), upTo(20)];
const isAllowed = (layer: number, role: number) => layer < 100 && layer % 20 === role;

const featureType = (layer: number) =>
  `<FeatureType xmlns:big="http://fenceline.example/big"><Name>big:layer${layer}</Name></FeatureType>`;
const wfsCapabilities = `<WFS_Capabilities version="2.0.0" xmlns="http://www.opengis.net/wfs/2.0">
  <FeatureTypeList>${layers.map(featureType).join('')}</FeatureTypeList></WFS_Capabilities>`;

// The test dataset has too few layers, and only names are at stake here, so the upstream is synthetic.
test('with 200 layers and 20 roles, capabilities list what is allowed for one upstream call at most', async () => {
  const synthetic = syntheticGeoServer(layers.length);
  const upstream = await stubServer((request, response, body) =>
    /service=WFS/i.test(request.url)
      ? response.writeHead(200, { 'content-type': 'application/xml' }).end(wfsCapabilities)
      : synthetic(request, response, body),
  );
  const env = {
    ...testSettings,
    FENCELINE_UPSTREAM: upstream.url,
    FENCELINE_UPSTREAM_HEALTH_INTERVAL: '1h',
    FENCELINE_CATALOG_REFRESH: '1h',
    FENCELINE_DATABASE: ':memory:',
    FENCELINE_LOG_LEVEL: 'silent',
    FENCELINE_AUDIT: 'off',
  };
  const app = await startFenceline(loadConfig({ env }));
  onTestFinished(() => app.close());
  await app.catalogs.started;

  const { addUser, addRule, addRules } = adminClient(app.adminUrl);
  const ruleOn = (layer: number, role: number, allows: boolean) => ({
    roleName: `team${role}`,
    workspace: 'big',
    layer: `layer${layer}`,
    access: allows ? 'ALLOW' : 'DENY',
  });
  await addUser(
    'user1',
    roles.map((role) => `team${role}`),
  );
  await addUser('user2', ['team0']);
  await addRules(layers.flatMap((layer) => roles.map((role) => ruleOn(layer, role, isAllowed(layer, role)))));

  async function expectListed(user: string, expected: number[]) {
    for (const service of ['WMS', 'WFS']) {
      upstream.seen.length = 0;
      const { text } = await call(app.proxyUrl, '/geoserver/ows', {
        params: { service, request: 'GetCapabilities' },
        headers: { authorization: basic(user) },
      });
      expect(text.match(/(?<=<Name>big:layer)\d+/g)?.map(Number), text.slice(0, 500)).toEqual(expected);
      expect(upstream.seen.length, upstream.seen.map(({ url }) => url).join('\n')).toBeLessThanOrEqual(1);
    }
  }
  await expectListed('user1', upTo(100));
  await expectListed('user2', [0, 20, 40, 60, 80]);
  await addRule({ priority: 0, ...ruleOn(199, 0, true), request: 'GetCapabilities' });
  await expectListed('user1', [...upTo(100), 199]);
  await expectListed('user2', [0, 20, 40, 60, 80, 199]);
});
