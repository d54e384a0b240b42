import { describe, expect, test } from 'vitest';
import type { CatalogMode } from '../../../src/policy/model.js';
import { boxes, upstreamBase, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { areaOf, clippedTo, getFeature, hiding, idsIn, refusalIn, versions } from './support.js';

const live = useLive(import.meta.url);
const ask = (request: string, params = {}) => ({
  params: { service: 'WFS', version: '2.0.0', request, ...params },
});
const namesIn = (text: string) => [...text.matchAll(/<Name>([^<]*:[^<]*)<\/Name>/g)].map((match) => match[1]);

describe.each(versions)('capabilities %s', (version) => {
  test('list what the caller may use, cut to the area, and link to the proxy alone', async () => {
    await live.setRules(allow('demo:parcels', { allowedArea: areaOf(boxes.field) }), allow('intl:реки'));
    await live.fetch('/wfs', ask('GetCapabilities', { version }));
    const calls = live.geoserver.seen.length;
    const { text } = await live.fetch('/ows', ask('GetCapabilities', { version }));
    expect(live.geoserver.seen.length - calls).toBeLessThanOrEqual(1);
    expect(namesIn(text)).toEqual(['demo:parcels', 'intl:реки']);
    expect(text).toMatch(
      /minx="10" miny="45" maxx="12" maxy="46"|>10 45<\/ows:LowerCorner>\s*<ows:UpperCorner>12 46</,
    );
    expect(text).not.toMatch(
      /example\/(other|edit)|geoserver\.invalid|GetGmlObject|CreateStoredQuery|[">](env|property)["<]/,
    );
    expect(text).toMatch(/[">]strToLowerCase["<]/);
    expect(text).toContain(`${live.url}/wfs`);
    expect(text).toContain('Transaction');
  });
});

test('capabilities follow AcceptVersions, a workspace, a layer and a namespace', async () => {
  await live.setRules(allow('demo:wells'), allow('other:wells'), allow('other:lakes'));
  const get = async (path: string, params = {}) =>
    (await live.fetch(path, ask('GetCapabilities', params))).text;
  expect(await get('/wfs', { acceptVersions: '1.0.0,1.1.0' })).toContain('version="1.1.0"');
  expect(namesIn(await get('/other/wfs'))).toEqual(['other:lakes', 'other:wells']);
  expect(await get('/other/wfs')).toContain(`${live.url}/other/wfs`);
  expect(namesIn(await get('/other/lakes/ows'))).toEqual(['other:lakes']);
  expect(namesIn(await get('/wfs', { namespace: 'demo' }))).toEqual(['demo:wells']);
  expect(await get('/wfs', { namespace: 'edit' })).toBe(await get('/wfs', { namespace: 'nowhere' }));
  expect(idsIn(await live.fetch('/other/wfs', getFeature('wells')))).toHaveLength(3);
  expect(refusalIn(await live.fetch('/other/wfs', getFeature('demo:wells'))).status).toBe(400);
  expect(refusalIn(await live.fetch('/other/lakes/wfs', getFeature('other:wells'))).status).toBe(400);
});

describe('schemas', () => {
  test.each([...versions.map((version) => ({ version })), { outputFormat: 'application/json' }])(
    'lose the hidden attribute and no other: %j',
    async (params) => {
      await live.setRules(allow('demo:parcels', hiding('demo:parcels', 'owner')), allow('demo:roads'));
      const request = ask('DescribeFeatureType', { ...params, typeName: 'demo:parcels,demo:roads' });
      const direct = (await live.direct('/wfs', request)).text.replaceAll(upstreamBase, live.url);
      const expected = direct.replace(
        /\n *<xsd:element [^>]*name="owner"[^>]*>|\{"name":"owner"[^}]*\},/,
        '',
      );
      expect((await live.fetch('/wfs', request)).text).toBe(expected);
    },
  );

  test('of no named type are those of the listed types, by imports that lead back through the proxy', async () => {
    await live.setRules(allow('demo:roads', hiding('demo:roads', 'owner')), allow('other:lakes'));
    const { text } = await live.fetch('/wfs', ask('DescribeFeatureType'));
    const imports = [...text.matchAll(/schemaLocation="([^"]*)"/g)].map((match) =>
      match[1]!.replaceAll('&amp;', '&'),
    );
    const schemas = await Promise.all(imports.map(async (url) => (await live.fetch(url)).text));
    expect(
      schemas.map((schema) => [/name="(\w+)Type"/.exec(schema)?.[1], schema.includes('owner')]).sort(),
    ).toEqual([
      ['lakes', true],
      ['roads', false],
    ]);
    expect(text).not.toMatch(/parcels|wells|intl|edit/);
  });

  test('keep the limits of namesakes apart in JSON', async () => {
    await live.setRules(allow('demo:wells', hiding('demo:wells', 'owner')), allow('other:wells'));
    const { json } = await live.fetch(
      '/wfs',
      ask('DescribeFeatureType', { outputFormat: 'application/json' }),
    );
    const columns = json.featureTypes.map((type) => type.properties.map(({ name }) => name).join());
    expect(columns.sort()).toEqual(['geom,name,zone,tag,owner', 'the_geom,name,zone,tag,depth']);
  });

  test('are empty for a caller with no layers, and read from XML', async () => {
    await live.setRules();
    expect((await live.fetch('/wfs', ask('DescribeFeatureType'))).text).toMatch(/<xsd:schema [^>]*\/>$/);
    await live.setRules(allow('other:lakes', clippedTo(boxes.a)));
    const xml = `<DescribeFeatureType xmlns="http://www.opengis.net/wfs" xmlns:o="http://fenceline.example/other" service="WFS" version="1.1.0"><TypeName>o:lakes</TypeName></DescribeFeatureType>`;
    expect((await live.fetch('/wfs', { xml })).text).toContain('gml:MultiSurfacePropertyType');
  });
});

test("a hidden workspace's namespace is as unknown as any other", async () => {
  await live.setRules(allow('demo:wells'));
  const bound = async (uri: string) =>
    idsIn(await live.fetch('/wfs', getFeature('demo:wells', { namespaces: `xmlns(demo,${uri})` })));
  expect(await bound('http://fenceline.example/other')).toEqual(await bound('http://fenceline.example/none'));
});

describe('catalog modes', () => {
  const setMode = async (mode: CatalogMode) => {
    await live.setRules(allow('demo:roads'));
    expect((await live.admin('/rest/security/acl/catalog', { method: 'PUT', json: { mode } })).status).toBe(
      200,
    );
  };
  const absentCases = versions.flatMap((version) =>
    ['GetFeature', 'DescribeFeatureType'].flatMap((request) => [
      { version, request, hidden: 'demo:wells', absent: 'demo:wellz' },
      { version, request, hidden: 'other:lakes', absent: 'othez:lakes' },
      { version, request, hidden: 'parcels', absent: 'parcelz' },
    ]),
  );

  test.each(absentCases)(
    'HIDE answers $request $version for $hidden as GeoServer does for $absent',
    async ({ hidden, absent, ...params }) => {
      await setMode('HIDE');
      const direct = refusalIn(await live.direct('/wfs', getFeature(absent, params)));
      const named = (text: string) =>
        text.replace('wellz', 'wells').replace('othez', 'other').replace('parcelz', 'parcels');
      expect(refusalIn(await live.fetch('/wfs', getFeature(absent, params)))).toEqual(direct);
      expect(refusalIn(await live.fetch('/wfs', getFeature(hidden, params)))).toEqual({
        ...direct,
        text: named(direct.text),
      });
    },
  );

  test.each([
    { mode: 'MIXED', listed: false, schema: 401 },
    { mode: 'CHALLENGE', listed: true, schema: 200 },
  ] as const)('$mode asks for a login', async ({ mode, listed, schema }) => {
    await setMode(mode);
    await live.addUser(mode);
    const data = await live.fetch('/wfs', getFeature('demo:wells'));
    expect([data.status, data.headers['www-authenticate']]).toEqual([401, expect.stringMatching(/^Basic/)]);
    expect((await live.fetch('/wfs', { as: mode, ...getFeature('demo:wells') })).status).toBe(403);
    expect((await live.fetch('/wfs', ask('DescribeFeatureType', { typeName: 'demo:wells' }))).status).toBe(
      schema,
    );
    expect((await live.fetch('/wfs', ask('GetCapabilities'))).text.includes('demo:wells')).toBe(listed);
    expect(refusalIn(await live.fetch('/wfs', getFeature('demo:wellz'))).status).toBe(400);
    await setMode('HIDE');
  });
});
