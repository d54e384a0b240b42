import { DOMParser } from '@xmldom/xmldom';
import { describe, expect, test } from 'vitest';
import { boxes, boxWkt, ownerMarkerPrefix, rowMarker, useLive } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import { catalogs, click, exceptionOf, infoFormats as formats, meets, showing } from './support.js';

const everywhere = { buffer: 400 };
const idsOf = ({ json }: { json: { features: { id: string }[] } }) =>
  json.features.map(({ id }) => id).sort();

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });

  test.each(formats)("gives GeoServer's own %s where there is no limit", async (info_format) => {
    await live.setRules(allowAll);
    const request = click('demo:ortho,demo:parcels,demo:town', [10.25, 45.75], { info_format });
    const [proxied, direct] = [await live.fetch('/wms', request), await live.direct('/wms', request)];
    expect(proxied.text.replaceAll(live.url, 'http://geoserver.invalid/geoserver')).toBe(direct.text);
    expect(proxied.text).toContain(rowMarker('demo:wells', 1));
  });

  test('keeps each filter with its layer, whatever the order of QUERY_LAYERS', async () => {
    await live.setRules(allow('demo:wells', { cqlFilterRead: 'zone = 3' }), allowAll);
    const params = {
      ...everywhere,
      query_layers: 'wells,demo:roads',
      cql_filter: 'INCLUDE;lanes = 4;INCLUDE',
    };
    expect(
      idsOf(await live.fetch('/wms', click('demo:parcels,demo:roads,demo:wells', [11, 45.5], params))),
    ).toEqual(['roads.2', 'wells.6']);
  });

  test.each(formats)('leaves a hidden, mandatory attribute out of %s', async (info_format) => {
    await live.setRules(allow('demo:permits', showing('geom', 'tag')), allowAll);
    const { text } = await live.fetch(
      '/wms',
      click('demo:dem,demo:permits,demo:roads', [10.45, 45.75], { info_format }),
    );
    expect(text).toContain(rowMarker('demo:permits', 1));
    expect(text).toContain('GRAY_INDEX');
    expect(text).toContain('Mill Lane');
    expect(text).not.toMatch(/HUSHMARK_demo_permits|P-1|North Plot/);
  });

  test('answers for a hidden attribute in propertyName as for an unknown one', async () => {
    await live.setRules(allow('demo:wells', showing('the_geom', 'tag', 'zone')));
    const ask = (propertyName: string) =>
      live.fetch('/wms', click('demo:wells', [10.25, 45.75], { propertyName }));
    expect((await ask('zone')).json.features[0].properties).toEqual({ zone: 1 });
    expect((await ask('owner')).text).toBe((await ask('other')).text.replace('other', 'owner'));
  });

  test('refuses a dimension on a hidden attribute', async () => {
    await live.setRules(allow('demo:readings', showing('geom', 'tag')));
    const reply = await live.fetch('/wms', click('demo:readings', [10.3, 45.8], { time: '2024-01-01' }));
    expect(exceptionOf(reply).locator).toBe('TIME');
  });

  test('finds nothing outside the area, however wide the search', async () => {
    await live.setRules(limit('demo:wells', boxes.a), allowAll);
    expect(idsOf(await live.fetch('/wms', click('demo:wells', [10.5, 45.7], everywhere)))).toEqual([
      'wells.1',
      'wells.2',
    ]);
    const v130 = {
      version: '1.3.0',
      srs: undefined,
      crs: 'EPSG:4326',
      bbox: '44,9,47,13',
      i: 125,
      j: 125,
      x: undefined,
      y: undefined,
    };
    expect(idsOf(await live.fetch('/wms', click('demo:wells', [0, 0], v130)))).toEqual(['wells.1']);
  });

  test.each(formats)('answers a point outside the area with empty %s', async (info_format) => {
    await live.setRules(limit('demo:dem', boxes.a), limit('demo:parcels', boxes.a), allowAll);
    const reply = await live.fetch('/wms', click('demo:dem,demo:parcels', [9.8, 45.8], { info_format }));
    const empty = await live.direct('/wms', click('demo:parcels', [12.9, 44.1], { info_format }));
    expect(reply.text).not.toMatch(/GRAY_INDEX|ROWMARK|Exception/);
    expect(reply.contentType).toBe(empty.contentType);
  });

  test('reads a raster inside the area, and not through a pixel that reaches out of it', async () => {
    await live.setRules(limit('demo:dem', boxes.field), allowAll);
    const request = click('demo:dem', [10.5, 45.7]);
    expect((await live.fetch('/wms', request)).json.features).toEqual(
      (await live.direct('/wms', request)).json.features,
    );
    expect(
      (await live.fetch('/wms', click('demo:dem', [9, 47], { width: 1, height: 1 }))).json.features,
    ).toEqual([]);
  });

  test.each(formats)('shows nothing of a clipped shape outside the area in %s', async (info_format) => {
    await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
    for (const layers of ['demo:parcels', 'demo:dem,demo:parcels']) {
      const { text } = await live.fetch('/wms', click(layers, [11.9, 45.25], { info_format }));
      expect(text).toContain(rowMarker('demo:parcels', 5));
      expect(text).not.toMatch(/12\.3\b|GEOMETRY/);
      if (layers === 'demo:parcels' && !/plain|html/.test(info_format)) {
        expect(text).toMatch(/\b12[, ]45\.15/);
      }
    }
  });

  test.each(formats.slice(2))('gives no bounds beyond a clip in %s', async (info_format) => {
    await live.setRules(limit('demo:region', boxes.field, 'CLIP'), allowAll);
    const { text } = await live.fetch(
      '/wms',
      click('demo:region', [10.25, 45.75], { info_format, ...everywhere }),
    );
    expect(text).toContain(rowMarker('demo:parcels', 6));
    expect(text).not.toMatch(/\b(9\.[57]|12\.[23]|44\.6|46\.[234])\b/);
  });

  test('decides each member of a group, opaque or not', async () => {
    await live.setRules(
      deny('demo:pipes'),
      deny('demo:roads'),
      allow('demo:valves', { ...showing('geom', 'tag'), cqlFilterRead: 'zone = 2' }),
      limit('demo:town', boxes.b),
      allowAll,
    );
    const opaque = await live.fetch('/wms', click('demo:utilities', [11, 45.5], everywhere));
    expect(idsOf(opaque)).toEqual(['valves.2']);
    expect(opaque.text).not.toContain(ownerMarkerPrefix);
    expect(
      idsOf(
        await live.fetch(
          '/wms',
          click('demo:town', [11.5, 45.2], { ...everywhere, query_layers: 'demo:wells' }),
        ),
      ),
    ).toEqual(['wells.3', 'wells.4']);
  });

  test('keeps a filter with its layer behind a group whose member cannot be queried', async () => {
    await live.setRules(allow('demo:wells', { cqlFilterRead: 'zone = 3' }), allowAll);
    const ask = (point: number[], layers = 'demo:utilities,demo:wells') =>
      live.fetch('/wms', click(layers, point));
    expect(idsOf(await ask([10.25, 45.75]))).toEqual([]);
    expect(idsOf(await ask([10.3, 45.25]))).toEqual(['wells.6']);
    expect(idsOf(await ask([10.3, 45.9]))).toEqual(['valves.1']);
  });

  test('limits the attributes of a member beside one that cannot be queried', async () => {
    await live.setRules(allow('demo:valves', showing('geom', 'zone')), allowAll);
    const { json } = await live.fetch('/wms', click('demo:utilities', [10.3, 45.9]));
    expect(json.features.map(({ id, properties }) => [id, properties])).toEqual([['valves.1', { zone: 1 }]]);
  });

  test.each(formats)(
    'puts layers with different limits together as GeoServer does in %s',
    async (info_format) => {
      await live.setRules(
        allow('demo:wells', { cqlFilterRead: 'zone = 1' }),
        allow('other:lakes', { cqlFilterRead: 'zone = 1' }),
        allowAll,
      );
      const layers = 'demo:parcels,other:lakes,demo:wells,demo:permits';
      const featuresOf = (text: string) => {
        if (info_format.endsWith('json')) return { ...JSON.parse(text), bbox: undefined };
        if (info_format.endsWith('plain')) return text;
        if (info_format.endsWith('html')) return text.replace(/\s+/g, ' ');
        const { documentElement: root } = new DOMParser().parseFromString(text, 'text/xml');
        const tags = Array.from(root.getElementsByTagNameNS('*', 'tag'));
        return tags.map(({ parentNode: feature }) => [
          feature.namespaceURI,
          feature.parentNode.nodeName,
          feature.textContent,
        ]);
      };
      for (const feature_count of [3, 50]) {
        const ask = (params = {}) => click(layers, [10.25, 45.75], { info_format, feature_count, ...params });
        const oracle = await live.direct('/wms', ask({ cql_filter: 'INCLUDE;zone = 1;zone = 1;INCLUDE' }));
        expect(oracle.text).toContain(rowMarker('demo:wells', 1));
        expect(featuresOf((await live.fetch('/wms', ask())).text)).toEqual(featuresOf(oracle.text));
      }
    },
  );

  describe('under a clip', () => {
    const coarse = { width: 40, height: 30, x: 29, y: 12 };
    const found = async (params: object) =>
      idsOf(await live.fetch('/wms', click('demo:parcels', [0, 0], { ...coarse, ...params })));

    test("a client's own clip does not find the part that is cut off", async () => {
      await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
      const within = (box) => found({ buffer: 25, clip: boxWkt(box) });
      expect(await within([12.3, 45.7, 12.4, 45.8])).toEqual([]);
      expect(await within([12.7, 45.7, 12.8, 45.8])).toEqual([]);
      expect(await within([11.3, 45.7, 11.4, 45.8])).toEqual(['parcels.7']);
    });

    // Of parcels.7, the part inside the area ends at 11.5, and the other begins at 12.2.
    test.each([{}, { buffer: 3 }, { maxFeatures: 1 }])(
      'a large pixel does not either, with %j',
      async (params) => {
        await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
        const request = click('demo:parcels', [0, 0], { ...coarse, bbox: '8.45,44,13.25,47', ...params });
        expect(idsOf(await live.direct('/wms', request))).toContain('parcels.7');
        expect(idsOf(await live.fetch('/wms', request))).toEqual([]);
      },
    );

    test('a symbol stands on the visible part', async () => {
      await live.setRules(limit('demo:parcels', boxes.field, 'CLIP'), allowAll);
      const request = (params = {}) =>
        click('demo:parcels', [11.9, 45.25], { styles: 'wells_plain', ...params });
      const oracle = await live.direct(
        '/wms',
        request({ clip: boxWkt(boxes.field), cql_filter: meets('geom', boxes.field) }),
      );
      expect(idsOf(oracle)).toEqual(['parcels.5']);
      expect(idsOf(await live.fetch('/wms', request()))).toEqual(['parcels.5']);
    });

    test('a tile does not find the part that is cut off', async () => {
      await live.setRules(limit('demo:parcels', [10, 45, 12.1, 46], 'CLIP'), allowAll);
      const params = {
        service: 'WMTS',
        version: '1.0.0',
        request: 'GetFeatureInfo',
        layer: 'demo:parcels',
        style: '',
        format: 'image/png',
        infoformat: 'application/json',
        feature_count: 50,
        tilematrixset: 'EPSG:4326',
        tilematrix: 'EPSG:4326:3',
        tilerow: 1,
        tilecol: 8,
        j: 247,
      };
      const at = async (i: number) =>
        idsOf(await live.fetch('/gwc/service/wmts', { params: { ...params, i } }));
      expect(await at(129)).toEqual(['parcels.7']);
      expect(idsOf(await live.direct('/gwc/service/wmts', { params: { ...params, i: 137 } }))).toContain(
        'parcels.7',
      );
      expect(await at(137)).toEqual([]);
    });
  });

  test.each([
    [{ query_layers: 'demo:wells' }, 'LayerNotDefined'],
    [{ query_layers: 'demo:roads' }, 'InvalidParameterValue'],
    [{ query_layers: undefined }, 'LayerNotQueryable'],
    [{ x: 401 }, 'InvalidPoint'],
    [{ info_format: 'text/javascript' }, 'InvalidFormat'],
  ])('refuses %j', async (params, code) => {
    await live.setRules(deny('demo:wells'), allow('demo:parcels', { cqlFilterRead: 'zone = 1' }), allowAll);
    expect(exceptionOf(await live.fetch('/wms', click('demo:parcels', [10.25, 45.75], params))).code).toBe(
      code,
    );
  });
});
