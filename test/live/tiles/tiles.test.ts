import { describe, expect, test } from 'vitest';
import { boxes, rowMarker, upstreamBase, useLive } from '../support/index.js';
import {
  allow,
  allowAll,
  catalogs,
  deny,
  expectBlank,
  expectMasked,
  expectSameBytes,
  limit,
  map,
  meets,
  pixelsOf,
  showing,
  type Query,
} from '../wms/support.js';

interface Tile {
  readonly set: 'EPSG:4326' | 'EPSG:900913';
  readonly level: number;
  readonly row: number;
  readonly column: number;
}

// Relative to `boxes.field`. Each has parcels in it.
const inside: Tile = { set: 'EPSG:4326', level: 9, row: 126, column: 542 };
const across: Tile = { set: 'EPSG:4326', level: 7, row: 31, column: 136 };
const outside: Tile = { set: 'EPSG:4326', level: 9, row: 129, column: 539 };
const mercator: Tile = { set: 'EPSG:900913', level: 8, row: 91, column: 136 };

function groundOf({ set, level, row, column }: Tile) {
  const [left, top, size] = set === 'EPSG:4326' ? [-180, 90, 180] : [-20037508.34, 20037508.34, 40075016.68];
  const span = size / 2 ** level;
  const bbox = [
    left + column * span,
    top - (row + 1) * span,
    left + (column + 1) * span,
    top - row * span,
  ].join();
  return { srs: set === 'EPSG:4326' ? set : 'EPSG:3857', bbox, width: 256, height: 256 };
}

type Call = readonly [path: string, options: { params: Query }];

const wmts = (layer: string, { set, level, row, column }: Tile, params: Query = {}): Call => [
  '/gwc/service/wmts',
  {
    params: {
      service: 'WMTS',
      request: 'GetTile',
      version: '1.0.0',
      layer,
      format: 'image/png',
      tilematrixset: set,
      tilematrix: `${set}:${level}`,
      tilerow: row,
      tilecol: column,
      ...params,
    },
  },
];

const protocols: Record<string, (layer: string, tile: Tile) => Call> = {
  WMTS: wmts,
  'WMTS REST': (layer, { set, level, row, column }) => [
    `/gwc/service/wmts/rest/${layer}/${set}/${set}:${level}/${row}/${column}`,
    { params: { format: 'image/png' } },
  ],
  TMS: (layer, { set, level, row, column }) => [
    `/gwc/service/tms/1.0.0/${layer}@${set}@png/${level}/${column}/${2 ** level - 1 - row}.png`,
    { params: {} },
  ],
  'flipped TMS': (layer, { set, level, row, column }) => [
    `/gwc/service/tms/1.0.0/${layer}@${set}@png/${level}/${column}/${row}.png`,
    { params: { flipY: true } },
  ],
  'WMS-C': (layers, tile) => ['/gwc/service/wms', { params: map({ layers, ...groundOf(tile) }) }],
  'tiled=true': (layers, tile) => ['/wms', { params: map({ layers, ...groundOf(tile), tiled: true }) }],
};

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
      test('serves tiles that were cached before a limit was set as each caller may see them', async () => {
        await live.addUser(`staff ${name}`, ['STAFF']);
        await live.addUser(`field ${name}`, ['FIELD']);
        await live.setRules({ ...limit('demo:parcels', boxes.field), roleName: 'FIELD' }, allowAll);
        const fetch = (user: string, tile: Tile) => {
          const [path, options] = tileOf('demo:parcels', tile);
          return live.fetch(path, { ...options, as: `${user} ${name}` });
        };
        const expectWholeTiles = async () => {
          for (const tile of [inside, across, outside])
            expectSameBytes(await fetch('staff', tile), await live.direct(...tileOf('demo:parcels', tile)));
        };
        await expectWholeTiles();

        live.geoserver.seen.length = 0;
        const blank = await fetch('field', outside);
        await expectBlank(blank);
        expect(pictureRequests()).toEqual([]);
        const whole = await fetch('field', inside);
        expect(pictureRequests()).toEqual([expect.stringMatching(/gwc\/service|tiled/i)]);
        expect(pictureRequests()[0]).not.toMatch(/cql_filter/i);
        expectSameBytes(whole, await live.direct(...tileOf('demo:parcels', inside)));
        const masked = await fetch('field', across);
        await expectMasked(
          masked,
          await rendered('demo:parcels', across, { cql_filter: meets('geom', boxes.field) }),
          { ...groundOf(across), boxes: [boxes.field] },
        );
        expect([whole, masked, blank].map(({ headers }) => headers['cache-control'])).toEqual([
          'private',
          'private',
          'private',
        ]);
        await expectWholeTiles();
      });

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

  test.each(['image/png', 'image/jpeg'])('masks a cached raster in %s', async (format) => {
    await live.setRules(limit('demo:ortho', boxes.field), allowAll);
    const call = wmts('demo:ortho', mercator, { format });
    const reply = await live.fetch(...call);
    expect([reply.contentType, pictureRequests()]).toEqual([format, [expect.stringContaining('GetTile')]]);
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
