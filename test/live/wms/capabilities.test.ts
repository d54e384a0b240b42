import { describe, expect, test } from 'vitest';
import { parseXml } from '../../../src/xml/parse.js';
import { childOf, childrenOf, descendantsOf, textOf, type XmlElement } from '../../../src/xml/tree.js';
import { boxes, upstreamBase, useLive } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import { catalogs, showing } from './support.js';

const nameOf = (element: XmlElement) => textOf(childOf(element, 'Name'));
const stylesOf = (layer: XmlElement) => childrenOf(layer, 'Style').map(nameOf);
const boxOf = (layer: XmlElement, crs: string) => {
  const box = childrenOf(layer, 'BoundingBox').find(
    ({ attributes }) => (attributes.CRS ?? attributes.SRS) === crs,
  );
  return ['minx', 'miny', 'maxx', 'maxy'].map((side) => Number(box?.attributes[side]));
};

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });

  async function capabilities(path = '/wms', version = '1.3.0') {
    const { text } = await live.fetch(path, {
      params: { service: 'WMS', request: 'GetCapabilities', version },
    });
    const document = parseXml(text, { ignoreDoctype: true });
    const layers = [...descendantsOf(document)].filter(({ name }) => name === 'Layer');
    const named = (name: string) => layers.find((layer) => nameOf(layer) === name)!;
    return { text, document, root: layers[0], named, names: layers.map(nameOf).filter(Boolean).sort() };
  }

  test.each(['1.1.1', '1.3.0'])(
    "%s is GeoServer's own, relinked, where there is no limit",
    async (version) => {
      await live.setRules(allowAll);
      const direct = await live.direct('/demo/wms', { params: { request: 'GetCapabilities', version } });
      const expected = direct.text
        .replaceAll(upstreamBase, live.url)
        .replace('RemoteWFS="1"', 'RemoteWFS="0"');
      expect((await capabilities('/demo/wms', version)).text.replace(/>\s+</g, '><')).toBe(
        expected.replace(/>\s+</g, '><'),
      );
    },
  );

  test('lists the allowed layers, and the groups that have one', async () => {
    await live.setRules(
      ...[
        'demo:wells',
        'demo:town',
        'demo:region',
        'demo:utilities',
        'demo:trees',
        'demo:ruins',
        'lakes',
      ].map((name) => allow(name)),
    );
    const { names, text, root } = await capabilities();
    expect(names).toEqual(['demo:ruins', 'demo:town', 'demo:trees', 'demo:wells', 'other:lakes']);
    expect(childrenOf(root, 'Layer')).toHaveLength(names.length);
    expect(text).not.toMatch(/roads|parcels|park\b|benches|utilities|region/);
  });

  test('drops a container that is left empty', async () => {
    await live.setRules(deny('demo:ruins'), allowAll);
    expect((await capabilities('/demo/wms')).text).not.toMatch(/heritage|ruins/);
  });

  test('lists a denied layer in CHALLENGE mode alone', async () => {
    await live.setRules(
      allow('demo:wells', { cqlFilterRead: 'EXCLUDE', catalogMode: 'CHALLENGE' }),
      allow('demo:roads', { cqlFilterRead: 'EXCLUDE', catalogMode: 'MIXED' }),
    );
    expect((await capabilities()).names).toEqual(['demo:wells']);
  });

  test('cuts the extents of layers, groups and the root to the area', async () => {
    await live.setRules(
      limit('demo:parcels', boxes.a),
      limit('demo:fields_utm', boxes.a),
      limit('demo:town', [10, 45.6, 10.8, 46]),
      ...['demo:parcels', 'demo:fields_utm', 'demo:town'].map((name) => allow(name)),
      limit('demo:roads', boxes.a),
      allow('demo:roads'),
    );
    const { named, root } = await capabilities();
    expect(boxOf(named('demo:parcels'), 'EPSG:4326')).toEqual([45.5, 10, 46, 11]);
    expect(boxOf(named('demo:town'), 'CRS:84')).toEqual([10, 45.6, 10.8, 46]);
    expect(boxOf(root, 'CRS:84')).toEqual(boxes.a);
    expect(boxOf(named('demo:fields_utm'), 'EPSG:32632').map((metres) => Math.round(metres / 1000))).toEqual([
      578, 5039, 656, 5080,
    ]);
    const older = (await capabilities('/wms', '1.1.1')).named('demo:parcels');
    expect(boxOf(older, 'EPSG:4326')).toEqual(boxes.a);
    expect(childOf(older, 'LatLonBoundingBox')?.attributes).toMatchObject({ minx: '10', maxy: '46' });
  });

  test.each([
    [{ allowedStyles: ['parcels_zone', 'demo:outline'] }, ['demo:outline', 'parcels_zone']],
    [{ allowedStyles: ['parcels_plain'], defaultStyle: 'polygon' }, ['polygon', 'parcels_plain']],
    [showing('geom', 'zone'), ['parcels_plain', 'demo:outline', 'parcels_zone']],
  ])('under %j offers %j, each with a legend that works', async (details, [first, ...others]) => {
    await live.setRules(allow('demo:parcels', details));
    const layer = (await capabilities()).named('demo:parcels');
    const [shown, ...rest] = stylesOf(layer);
    expect([shown, ...rest.sort()]).toEqual([first, ...others]);
    expect(stylesOf((await capabilities('/demo/wms')).named('parcels'))).toHaveLength(others.length + 1);
    for (const style of childrenOf(layer, 'Style')) {
      const legend = await live.fetch(
        childOf(style, 'LegendURL', 'OnlineResource')!.attributes['xlink:href'],
      );
      const direct = await live.direct('/wms', {
        params: {
          request: 'GetLegendGraphic',
          format: 'image/png',
          layer: 'demo:parcels',
          style: nameOf(style),
        },
      });
      expect(legend.body.equals(direct.body), nameOf(style)).toBe(true);
    }
  });

  test('shows only the values of a dimension that permitted rows have', async () => {
    await live.setRules(allow('demo:readings', { cqlFilterRead: "name = 'January high'" }));
    const dimensions = childrenOf((await capabilities()).named('demo:readings'), 'Dimension').map(textOf);
    expect(dimensions).toEqual(['2024-01-01T00:00:00Z', expect.stringMatching(/^200(\.0)?$/)]);
    await live.setRules(allow('demo:readings', showing('geom', 'tag')));
    expect((await capabilities('/wms', '1.1.1')).text).not.toMatch(/<Dimension|<Extent/);
  });
});
