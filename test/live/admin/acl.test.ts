import { beforeEach, expect, test } from 'vitest';
import { importBundles } from '../../../src/import/apply.js';
import { changeLines } from '../../../src/import/report.js';
import { readServer } from '../../../src/import/server.js';
import { ACL, useAdmin } from '../../admin/harness.js';
import { account } from '../support/environment.js';
import { useGeoServer } from '../support/geoserver.js';

const geoserver = useGeoServer(import.meta.url);
const admin = useAdmin();

const importAll = async () =>
  importBundles(admin.store, await readServer(new URL(geoserver.url), account), { replace: true });
beforeEach(async () => void (await importAll()));

/** GeoServer indents its XML, lists roles in no fixed order, and has `:` where the specification has `;`. */
const normal = (text) =>
  text
    .replace(/^<\?xml.*?\?>|\n */g, '')
    .replaceAll(';', ':')
    .replace(/[\w,]+/g, (list) => list.split(',').sort().join(','));

test('a second import changes nothing', async () => {
  expect(changeLines(await importAll())).toEqual([]);
});

test.each(
  ['catalog', 'layers', 'services', 'rest'].flatMap((set) => [
    [set, '*/*'],
    [`${set}.xml`, '*/*'],
    [set, 'text/xml'],
    [`${set}.json`, 'application/xml'],
  ]),
)('after an import, %s accepting %s reads as in GeoServer', async (path, accept) => {
  const real = await geoserver.rest(`/security/acl/${path}`, { headers: { accept } });
  const ours = await admin.get(`${ACL}/${path}`, { accept });
  expect([ours.status, ours.headers['content-type'].split(';')[0], normal(ours.text)]).toEqual([
    200,
    real.contentType.split(';')[0],
    normal(real.text),
  ]);
});

test.each([
  ['GET', 'layers.html'],
  ['GET', 'layers/*.*.r'],
  ['POST', 'catalog', '{"mode":"SHOW"}'],
  ['PUT', 'catalog', '{"mode":"SHOW"}'],
  ['PUT', 'catalog', '{}'],
  ['POST', 'layers', '{"a.r":"A"}'],
  ['POST', 'layers', '{"*.b.r":"A"}'],
  ['POST', 'layers', '{"a.b.x":"A"}'],
  ['POST', 'layers', '{"a.b.a":"A"}'],
  ['POST', 'layers', '{"*.*.r":"*"}'],
  ['POST', 'layers', '[]'],
  ['POST', 'layers', '{"a.r":"A"}', 'text/plain'],
  ['PUT', 'layers', '{"absent.absent.r":"A"}'],
  ['DELETE', 'layers/absent.absent.r'],
  ['DELETE', 'layers/absent'],
  ['POST', 'services', '{"*.GetMap":"A"}'],
  ['PUT', 'services', '{"absent.absent":"A"}'],
  ['DELETE', 'services/absent.absent'],
  ['POST', 'rest', '{"/absent:get":"A"}'],
  ['PUT', 'rest', '{"/absent:GET":"A"}'],
])('%s %s %s is refused as by GeoServer', async (method, path, body?, type = 'application/json') => {
  const headers = body ? { 'content-type': type } : {};
  const real = await geoserver.rest(`/security/acl/${path}`, { method, body, headers });
  expect(real.status).toBeGreaterThanOrEqual(400);
  expect((await admin.send(method, `${ACL}/${path}`, body, headers)).status).toBe(real.status);
});
