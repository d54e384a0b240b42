import { describe, expect, test } from 'vitest';
import { parseXml } from '../../../src/xml/parse.js';
import { childOf, descendantsOf } from '../../../src/xml/tree.js';
import { boxes, ownerMarkerPrefix, upstreamBase, useLive } from '../support/index.js';
import { allow, allowAll, limit } from '../support/rules.js';
import { across, groundOf, inside, outside, protocols } from '../tiles/support.js';
import { featuresIn, getFeature, hiding, idsIn } from '../wfs/support.js';
import { exceptionOf, expectBlank, expectMasked, expectSameBytes, map, meets } from '../wms/support.js';
import { forRole, overHttp } from './support.js';

const publicBase = 'https://maps.example:8443/gis/geoserver';
const live = useLive(import.meta.url, {
  env: { FENCELINE_PUBLIC_URL: publicBase, FENCELINE_TRUSTED_PROXIES: '127.0.0.1/32' },
});
const { given, addRule, mapAs, directMap, featuresAs, directFeatures } = overHttp(live);
const parcels = 'demo:parcels';

test.each(Object.entries(protocols))(
  'tiles cached before a limit was set are cut to it, by %s',
  async (_, tileOf) => {
    await given(
      { staff: ['STAFF'], field: ['FIELD'] },
      ...forRole('STAFF', allow(parcels)),
      ...forRole('FIELD', allow(parcels)),
    );
    const fetch = (as: string, tile) => {
      const [path, options] = tileOf(parcels, tile);
      return live.fetch(path, { ...options, as });
    };
    const expectWholeTiles = async (user: string) => {
      for (const tile of [inside, across, outside]) {
        expectSameBytes(await fetch(user, tile), await live.direct(...tileOf(parcels, tile)));
      }
    };
    const pictureRequests = () =>
      live.geoserver.seen
        .map(({ url, body }) => url + body)
        .filter((seen) => /getmap|gettile|\.png/i.test(seen));
    await expectWholeTiles('staff');
    await expectWholeTiles('field');

    await addRule(0, { ...limit(parcels, boxes.field), roleName: 'FIELD' });
    live.geoserver.seen.length = 0;
    const blank = await fetch('field', outside);
    await expectBlank(blank);
    expect(pictureRequests()).toEqual([]);

    const whole = await fetch('field', inside);
    expect(pictureRequests()).toEqual([expect.stringMatching(/gwc\/service|tiled/i)]);
    expect(pictureRequests()[0]).not.toMatch(/cql_filter/i);
    expectSameBytes(whole, await live.direct(...tileOf(parcels, inside)));

    const masked = await fetch('field', across);
    const rendered = await directMap(parcels, {
      ...groundOf(across),
      cql_filter: meets('geom', boxes.field),
    });
    await expectMasked(masked, rendered, { ...groundOf(across), boxes: [boxes.field] });
    for (const { headers } of [whole, masked, blank]) expect(headers['cache-control']).toBe('private');
    await expectWholeTiles('staff');
  },
);

test('a desktop client that follows the links in the capabilities stays at the public address', async () => {
  await given({ user1: ['STAFF'] }, ...forRole('STAFF', allow(parcels)));
  const follow = (href: string, params = {}) => {
    expect(href.slice(0, publicBase.length)).toBe(publicBase);
    return live.fetch(href.slice(publicBase.length), { as: 'user1', params });
  };
  const capabilities = async (service: string) => {
    const { text } = await follow(`${publicBase}/ows`, { service, request: 'GetCapabilities' });
    for (const address of [upstreamBase, live.geoserver.url, live.url]) {
      expect(text).not.toContain(new URL(address).host);
    }
    const links = text.match(/https?:\/\/[^"<\s/]+(\/\w+)?\/geoserver/g);
    expect(new Set(links)).toEqual(new Set([publicBase]));
    return [...descendantsOf(parseXml(text))];
  };

  const wms = await capabilities('WMS');
  const linkOf = (name: string, ...path: string[]) =>
    childOf(
      wms.find((element) => element.name === name),
      ...path,
      'OnlineResource',
    ).attributes['xlink:href'];
  const view = map({ layers: parcels });
  const click = { ...view, request: 'GetFeatureInfo', query_layers: parcels, x: 50, y: 50 };
  expectSameBytes(await follow(linkOf('GetMap', 'DCPType', 'HTTP', 'Get'), view), await directMap(parcels));
  expect((await follow(linkOf('GetFeatureInfo', 'DCPType', 'HTTP', 'Get'), click)).text).toContain(
    'Alder Meadow',
  );
  expect((await follow(linkOf('LegendURL'))).contentType).toBe('image/png');

  const operation = (await capabilities('WFS')).find(({ attributes }) => attributes.name === 'GetFeature');
  const href = childOf(operation, 'DCP', 'HTTP', 'Get').attributes['xlink:href'];
  expect(idsIn(await follow(href, getFeature(parcels).params))).toEqual(idsIn(await directFeatures(parcels)));
});

describe('a rule that hides owner', () => {
  const columns = async () => {
    const reply = await featuresAs('user1', parcels, { request: 'DescribeFeatureType', version: '1.0.0' });
    expect(reply.status).toBe(200);
    const declared = [...descendantsOf(parseXml(reply.text))].filter(
      ({ attributes }) => 'minOccurs' in attributes,
    );
    return declared.map(({ attributes }) => attributes.name);
  };
  const formats = [undefined, 'json', 'csv'];

  test('and lists the other columns takes owner alone from the schema and the data', async () => {
    await given({ user1: ['FIELD'] }, ...forRole('FIELD', allow(parcels, hiding(parcels, 'owner'))));
    const others = ['geom', 'name', 'zone', 'tag', 'landuse', 'price', 'irrigated'];
    expect(await columns()).toEqual(others);
    for (const outputFormat of formats) {
      const reply = await featuresAs('user1', parcels, { outputFormat });
      expect(reply.text).not.toMatch(new RegExp(`owner|${ownerMarkerPrefix}`));
      expect(featuresIn(reply)).toEqual(
        featuresIn(await directFeatures(parcels, { outputFormat, propertyName: others.join() })),
      );
    }
  });

  test('and lists nothing else hides every column', async () => {
    const attributes = [{ name: 'owner', access: 'NONE' }] as const;
    await given({ user1: ['FIELD'] }, ...forRole('FIELD', allow(parcels, { attributes })));
    expect(await columns()).toEqual([]);
    const bare = Array.from({ length: 10 }, (_, index) => ({ id: `parcels.${index + 1}`, values: {} }));
    for (const outputFormat of formats) {
      expect(featuresIn(await featuresAs('user1', parcels, { outputFormat }))).toEqual(bare);
    }
  });
});

test('a group is drawn in its advertised style, where a member has a list of allowed styles', async () => {
  await given({}, allow('demo:roads', { allowedStyles: ['roads_wide'] }), allowAll);
  const { text } = await live.fetch('/wms', { params: { request: 'GetCapabilities' } });
  const [, style] = /<Name>(default-style-[^<]*town)</.exec(text);
  const legend = (params = {}) =>
    live.fetch('/wms', {
      params: {
        version: '1.1.1',
        request: 'GetLegendGraphic',
        format: 'image/png',
        layer: 'demo:town',
        ...params,
      },
    });
  expectSameBytes(await mapAs(undefined, 'demo:town', { styles: style }), await directMap('demo:town'));
  expectSameBytes(await mapAs(undefined, 'demo:town'), await directMap('demo:town'));
  expectSameBytes(await legend({ style }), await legend());
});

test.each([
  ['192.0.2.7', true],
  ['192.0.2.7:50123', true],
  ['2001:db8::7', false],
  ['[2001:db8::7]:50123', false],
])('a caller forwarded as %s is matched by its address', async (address, isInRange) => {
  await given({}, { ...allow(parcels), addressRange: '192.0.2.0/24' }, allow('demo:roads'));
  const mapOf = (layers: string) =>
    live.fetch('/wms', { params: map({ layers }), headers: { 'x-forwarded-for': address } });
  expectSameBytes(await mapOf('demo:roads'), await directMap('demo:roads'));
  if (isInRange) expectSameBytes(await mapOf(parcels), await directMap(parcels));
  else expect(exceptionOf(await mapOf(parcels)).code).toBe('LayerNotDefined');
});
