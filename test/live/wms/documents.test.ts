import { expect, test } from 'vitest';
import { readZip } from '../../../src/ogc/output/zip.js';
import { boxes, rowMarker, upstreamBase, useLive, type Reply } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import { exceptionOf, expectMasked, expectSameBytes, map, pixelsOf, showing, type Query } from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest' });
const proxied = (params: Query) => live.fetch('/wms', { params: map({ layers: 'demo:wells', ...params }) });
const upstreamHost = new URL(upstreamBase).host;

async function textOf(reply: Reply) {
  return reply.contentType.includes('kmz') ? (await readZip(reply.body))[0].content.toString() : reply.text;
}

const rowsIn = (text: string) => [...new Set(text.match(/ROWMARK_\w+/g))].sort();
const linksIn = (text: string) =>
  [...text.matchAll(/<href>([^<]*GetMap[^<]*)</g)].map(([, href]) => href.replaceAll('&amp;', '&'));

test.each(['kml', 'kmz', 'rss', 'atom', 'utfgrid'])(
  '%s holds the permitted rows, and nothing of the rule',
  async (format) => {
    await live.setRules(
      limit('demo:wells', boxes.field),
      allow('demo:wells', { cqlFilterRead: "zone = 1 AND tag <> 'RULETEXT'" }),
      allowAll,
    );
    const text = await textOf(await proxied({ format, cql_filter: 'depth > 10' }));
    expect(rowsIn(text)).toEqual([1, 5].map((id) => rowMarker('demo:wells', id)));
    expect(text).not.toMatch(/RULETEXT|INTERSECTS|POLYGON/);
    expect(text).not.toContain(upstreamHost);
  },
);

test.each(['kml', 'kmz'])("%s with no limit is GeoServer's own, relinked", async (format) => {
  await live.setRules(allowAll);
  const params = map({ layers: 'demo:ortho,demo:wells', format });
  const [reply, direct] = [await live.fetch('/wms', { params }), await live.direct('/wms', { params })];
  expect(await textOf(reply)).toBe((await textOf(direct)).replaceAll(upstreamBase, live.url));
});

test.each([
  ['hidden attributes', [allow('demo:parcels', showing('geom', 'zone'))]],
  ['a clip', [limit('demo:parcels', boxes.a, 'CLIP'), allowAll]],
])('under %s, KML links to the picture and feeds are refused', async (_, rules) => {
  await live.setRules(...rules);
  const { text } = await proxied({ layers: 'demo:parcels', format: 'kml' });
  expect(text).not.toMatch(/MARK_|<Placemark/);
  expectSameBytes(await live.fetch(linksIn(text)[0]), await proxied({ layers: 'demo:parcels' }));
  for (const format of ['rss', 'atom', 'utfgrid']) {
    expect(exceptionOf(await proxied({ layers: 'demo:parcels', format })).locator).toBe('format');
  }
});

test.each(['refresh', 'superoverlay', 'download'])(
  'the KML reflector in %s mode leads to the permitted rows alone',
  async (mode) => {
    await live.setRules(
      deny('demo:roads'),
      allow('demo:wells', { cqlFilterRead: "zone = 3 AND tag <> 'RULETEXT'" }),
      allowAll,
    );
    const { text } = await live.fetch('/wms/kml', { params: { layers: 'demo:town', mode } });
    const [link] = linksIn(text);
    const features =
      mode === 'download' ? text : (await live.fetch(link, { params: { bbox: '9,44,13,47' } })).text;
    expect(rowsIn(features)).toEqual([rowMarker('demo:wells', 6)]);
    expect(text + features).not.toMatch(/RULETEXT|roads/);
  },
);

test.each([
  ['/wms/kml', { mode: 'refresh' }],
  ['/wms/kml', { mode: 'download' }],
  ['/wms/reflect', { format: 'kml' }],
])("%s with %j and no limit is GeoServer's own", async (path, more) => {
  await live.setRules(allowAll);
  const params = { layers: 'demo:wells', ...more };
  expect((await live.fetch(path, { params })).text).toBe(
    (await live.direct(path, { params })).text.replaceAll(upstreamBase, live.url),
  );
});

test('the reflector filters rows, and frames the area', async () => {
  await live.setRules(
    allow('demo:wells', { cqlFilterRead: 'zone = 1' }),
    limit('demo:ortho', boxes.a),
    allowAll,
  );
  const params = { layers: 'demo:wells', width: 100 };
  expectSameBytes(
    await live.fetch('/wms/reflect', { params }),
    await live.direct('/wms/reflect', { params: { ...params, cql_filter: 'zone = 1' } }),
  );
  expect(await pixelsOf(await live.fetch('/wms/reflect?layers=demo:ortho&width=100'))).toMatchObject({
    width: 100,
    height: 50,
  });
  const wide = { layers: 'demo:ortho', bbox: '9,44,13,47', width: 160, transparent: true };
  await expectMasked(
    await live.fetch('/wms/reflect', { params: wide }),
    await live.direct('/wms/reflect', { params: wide }),
    { boxes: [boxes.a] },
  );
});

test('the preview page points at the proxy, and holds nothing of the rule', async () => {
  await live.setRules(
    limit('demo:parcels', boxes.a),
    allow('demo:parcels', { cqlFilterRead: "tag <> 'RULETEXT'", allowedStyles: ['parcels_zone'] }),
  );
  const { text } = await proxied({
    layers: 'demo:parcels',
    format: 'application/openlayers',
    cql_filter: 'zone = 1',
  });
  expect(text).toContain(`id="baseUrl" value="${live.url}"`);
  expect(text).toContain('title="CQL_FILTER" value="zone = 1"');
  expect(text).not.toMatch(/RULETEXT|POLYGON|parcels_owner/);
  expect(text).not.toContain(upstreamHost);
  const script = /<script src="([^"]*webresources[^"]*)"/.exec(text)?.[1];
  if (script) expect((await live.fetch(script)).status).toBe(200);
});

test('a network link under the type of an archive is relinked', async () => {
  await live.setRules(allowAll);
  const reply = await proxied({ format: 'application/vnd.google-earth.kmz;mode=networklink' });
  expect(linksIn(await textOf(reply))).toEqual([expect.stringContaining(live.url)]);
});
