import { describe, expect, test } from 'vitest';
import { boxes, rowMarker, upstreamBase, useLive } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import {
  catalogs,
  expectMasked,
  expectSameBytes,
  map,
  pixelsOf,
  showing,
  type Query,
} from '../wms/support.js';
import { across, groundOf, mercator, protocols, wmts, type Tile } from './support.js';

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });
  const rendered = (layers: string, tile: Tile, params: Query = {}) =>
    live.direct('/wms', { params: map({ layers, ...groundOf(tile), ...params }) });
  const pictureRequests = () =>
    live.geoserver.seen
      .map((seen) => JSON.stringify(seen))
      .filter((seen) => /getmap|gettile|\.png/i.test(seen));

  describe.each(Object.entries(protocols).slice(0, catalog === 'rest' ? undefined : 1))(
    '%s',
    (name, tileOf) => {
      test('renders a tile under a row filter', async () => {
        await live.setRules(allow('demo:parcels', { cqlFilterRead: 'zone = 2' }));
        const [shown, expected] = [
          await live.fetch(...tileOf('demo:parcels', mercator)),
          await rendered('demo:parcels', mercator, { cql_filter: 'zone = 2' }),
        ];
        expect((await pixelsOf(shown)).data.equals((await pixelsOf(expected)).data)).toBe(true);
      });

      test('answers for a denied layer as for an absent one', async () => {
        await live.setRules(deny('demo:wells'), allowAll);
        const [denied, absent] = [
          await live.fetch(...tileOf('demo:wells', across)),
          await live.fetch(...tileOf('demo:wellz', across)),
        ];
        const direct = await live.direct(...tileOf('demo:wellz', across));
        expect(denied.text).toBe(absent.text.replace('wellz', 'wells'));
        expect([denied.status, denied.contentType.split(';')[0]]).toEqual([
          direct.status,
          direct.contentType.split(';')[0],
        ]);
      });
    },
  );

  test.each([across, mercator, { set: 'EPSG:900913', level: 19, row: 187_082, column: 276_853 } as const])(
    'lines a rendered tile up with the cached one at level $level of $set',
    async (tile) => {
      await live.setRules(allow('demo:parcels', { cqlFilterRead: "tag <> 'none'" }));
      const [shown, cached] = [
        await pixelsOf(await live.fetch(...wmts('demo:parcels', tile))),
        await pixelsOf(await live.direct(...wmts('demo:parcels', tile))),
      ];
      const alphaOf = ({ data }: typeof shown) => [...data.filter((_, index) => index % 4 === 3)];
      const expected = alphaOf(cached);
      expect(new Set(expected).size).toBeGreaterThan(1);
      expect(
        alphaOf(shown).filter((alpha, index) => Math.abs(alpha - expected[index]) > 40).length,
      ).toBeLessThan(20);
    },
  );

  test.each([
    ['image/png', 'GetTile'],
    ['image/jpeg', 'GetMap'],
  ])('masks a raster in %s, which comes from %s', async (format, operation) => {
    await live.setRules(limit('demo:ortho', boxes.field), allowAll);
    const call = wmts('demo:ortho', mercator, { format });
    const reply = await live.fetch(...call);
    expect([reply.contentType, pictureRequests()]).toEqual([format, [expect.stringContaining(operation)]]);
    const lossy = format === 'image/jpeg' ? { background: [255, 255, 255, 255], tolerance: 120 } : {};
    await expectMasked(reply, await live.direct(...call), {
      ...groundOf(mercator),
      boxes: [boxes.field],
      ...lossy,
    });
  });

  test('takes a group from the cache only while every member may be seen', async () => {
    await live.setRules(allowAll);
    expectSameBytes(
      await live.fetch(...wmts('demo:town', across)),
      await live.direct(...wmts('demo:town', across)),
    );
    await live.setRules(deny('demo:wells'), allowAll);
    expectSameBytes(
      await live.fetch(...wmts('demo:town', across, { style: 'default' })),
      await rendered('demo:roads', across, { styles: 'roads_wide' }),
    );
  });

  test('applies default and allowed styles', async () => {
    await live.setRules(
      allow('demo:parcels', { defaultStyle: 'demo:outline', allowedStyles: ['parcels_zone'] }),
    );
    expectSameBytes(
      await live.fetch(...protocols.TMS('demo:parcels', across)),
      await live.direct(...wmts('demo:parcels', across, { style: 'demo:outline' })),
    );
    expect((await live.fetch(...wmts('demo:parcels', across, { style: 'parcels_plain' }))).status).toBe(400);
    await live.setRules(allow('demo:parcels', showing('geom', 'zone')));
    expectSameBytes(
      await live.fetch(...wmts('demo:parcels', across)),
      await live.direct(...wmts('demo:parcels', across)),
    );
    expect((await live.fetch(...wmts('demo:parcels', across, { style: 'parcels_labels' }))).status).toBe(403);
  });

  test('matches rules for the service GWC, and serves a workspace', async () => {
    await live.setRules({ ...allowAll, service: 'GWC' });
    const [path, options] = wmts('parcels', across);
    expectSameBytes(
      await live.fetch(`/demo${path}`, options),
      await live.direct(...wmts('demo:parcels', across)),
    );
    expect((await live.fetch(path, options)).text).toContain('LAYER parcels is not known.');
  });

  test.each([
    [{ tilerow: 3 }, 'TileOutOfRange'],
    [{ tilerow: 'x' }, 'InvalidParameterValue'],
    [{ tilematrix: '7' }, 'InvalidParameterValue'],
    [{ tilematrixset: 'none' }, 'InvalidParameterValue'],
    [{ format: 'kml' }, 'InvalidParameterValue'],
    [{ style: 'line' }, 'InvalidParameterValue'],
    [{ tilecol: undefined }, 'MissingParameterValue'],
  ])('refuses %j, limited or not', async (params, code) => {
    for (const details of [undefined, { cqlFilterRead: 'zone = 1' }]) {
      await live.setRules(allow('demo:parcels', details));
      const { status, text } = await live.fetch(...wmts('demo:parcels', across, params));
      expect([status, /exceptionCode="(\w+)"/.exec(text)?.[1]]).toEqual([400, code]);
    }
  });

  test('limits feature info', async () => {
    const tile = { ...across, column: 135 };
    const info = { request: 'GetFeatureInfo', infoformat: 'application/json', i: 74, j: 119 };
    const rest = `/gwc/service/wmts/rest/demo:parcels/parcels_plain/EPSG:4326/EPSG:4326:7/31/135/119/74?format=application/json`;
    await live.setRules(allow('demo:parcels', showing('geom', 'tag')));
    for (const reply of [await live.fetch(...wmts('demo:parcels', tile, info)), await live.fetch(rest)]) {
      expect(reply.json.features.map(({ properties }: { properties: object }) => properties)).toEqual([
        { tag: rowMarker('demo:parcels', 1) },
      ]);
    }
    await live.setRules(allow('demo:parcels', { cqlFilterRead: 'zone = 2' }));
    expect((await live.fetch(rest)).json.features).toEqual([]);
    const wmsc = map({
      ...groundOf(tile),
      request: 'GetFeatureInfo',
      layers: 'demo:parcels',
      query_layers: 'demo:parcels',
      x: 74,
      y: 119,
      info_format: 'application/json',
    });
    expect((await live.fetch('/gwc/service/wms', { params: wmsc })).json.features).toEqual([]);
  });

  describe('capabilities', () => {
    const rules = [
      deny('demo:roads'),
      limit('demo:parcels', boxes.a),
      allow('demo:parcels', { ...showing('geom', 'zone'), defaultStyle: 'parcels_zone' }),
      allow('demo:town'),
      allow('demo:wells'),
    ];

    test.each([
      '/demo/gwc/service/wmts?request=GetCapabilities',
      '/demo/gwc/service/wmts/rest/WMTSCapabilities.xml',
      '/demo/gwc/service/tms/1.0.0',
      '/demo/gwc/service/wms?request=GetCapabilities&tiled=true',
    ])('%s lists what the caller may use', async (path) => {
      await live.setRules(...rules);
      const { text } = await live.fetch(path);
      for (const shown of ['parcels', 'town', 'wells', live.url]) expect(text).toContain(shown);
      expect(text).not.toMatch(/roads|permits|ortho|parcels_owner|parcels_labels/);
      expect(text).not.toContain(upstreamBase);
    });

    test('WMTS cuts the extent and the ranges of tiles, and marks the default style', async () => {
      await live.setRules(...rules);
      const text = (await live.fetch('/demo/parcels/gwc/service/wmts?request=GetCapabilities')).text.replace(
        />\s+</g,
        '><',
      );
      expect(text).toContain(
        '<ows:LowerCorner>10 45.5</ows:LowerCorner><ows:UpperCorner>11 46</ows:UpperCorner>',
      );
      expect(text).toContain(
        '<TileMatrix>EPSG:4326:9</TileMatrix><MinTileRow>125</MinTileRow><MaxTileRow>126</MaxTileRow><MinTileCol>540</MinTileCol><MaxTileCol>543</MaxTileCol>',
      );
      expect(text.match(/<Style isDefault="true"><ows:Identifier>\w+/g)).toEqual([
        '<Style isDefault="true"><ows:Identifier>parcels_zone',
      ]);
    });

    test('a tile map and its TileJSON are cut to the area', async () => {
      await live.setRules(...rules);
      expect((await live.fetch('/gwc/service/tms/1.0.0/demo%3Aparcels@EPSG%3A4326@png')).text).toContain(
        '<BoundingBox minx="10" miny="45.5" maxx="11" maxy="46"/>',
      );
      const { json } = await live.fetch(
        '/gwc/service/wmts/rest/demo:parcels/parcels_zone/tilejson/png?format=application/json',
      );
      expect(json).toMatchObject({
        bounds: boxes.a,
        tiles: [expect.stringContaining(live.url), expect.stringContaining(live.url)],
      });
      expect((await live.fetch('/gwc/service/tms/1.0.0/demo%3Aroads@EPSG%3A4326@png')).status).toBe(400);
    });
  });
});
