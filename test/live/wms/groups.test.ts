import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { UpstreamPool } from '../../../src/upstream/pool.js';
import { sldOf } from '../support/dataset/portrayal.js';
import { boxes, useLive } from '../support/index.js';
import { allow, allowAll, deny, limit } from '../support/rules.js';
import {
  catalogs,
  exceptionOf,
  expectMasked,
  expectSameBytes,
  map,
  meets,
  pixelsOf,
  showing,
  type Query,
} from './support.js';

describe.each(catalogs)('with the %s catalog', (catalog) => {
  const live = useLive(import.meta.url, { catalog });
  const proxied = (params: Query, path = '/wms') => live.fetch(path, { params: map(params) });
  const direct = (params: Query) => live.direct('/wms', { params: map(params) });
  const legend = (params: Query) => ({
    params: { service: 'WMS', version: '1.1.1', request: 'GetLegendGraphic', format: 'image/png', ...params },
  });
  const utilities =
    '<StyledLayerDescriptor version="1.0.0"><NamedLayer><Name>demo:utilities</Name></NamedLayer></StyledLayerDescriptor>';

  test.each([
    { layers: 'demo:region' },
    { layers: 'demo:park,overview' },
    { layers: 'demo:utilities', cql_filter: 'zone = 1' },
    { layers: 'demo:themed', styles: 'water' },
    { layers: 'demo:town,demo:parcels', cql_filter: 'zone = 1;zone = 2' },
  ])("gives GeoServer's own map of %j", async (params) => {
    await live.setRules(allowAll);
    expectSameBytes(await proxied(params), await direct(params));
  });

  test('draws a global group under a workspace from its own layers', async () => {
    await live.setRules(allowAll);
    expectSameBytes(await proxied({ layers: 'overview' }, '/demo/wms'), await direct({ layers: 'overview' }));
  });

  test('decides each member', async () => {
    await live.setRules(deny('demo:wells'), allow('demo:roads', { cqlFilterRead: 'zone = 1' }), allowAll);
    expectSameBytes(
      await proxied({ layers: 'demo:town' }),
      await direct({ layers: 'demo:roads', styles: 'roads_wide', cql_filter: 'zone = 1' }),
    );
  });

  test('has nothing to draw when every member is denied', async () => {
    await live.setRules(deny('demo:wells'), deny('demo:roads'), allowAll);
    expect(exceptionOf(await proxied({ layers: 'demo:town' }))).toMatchObject({
      code: 'LayerNotDefined',
      message: 'No layers have been requested',
    });
  });

  test.each(['demo:heritage', 'demo:pipes'])(
    'does not serve %s by name, as GeoServer does not',
    async (layers) => {
      await live.setRules(allowAll);
      expect(exceptionOf(await proxied({ layers })).code).toBe('LayerNotDefined');
    },
  );

  test('decides each member of an opaque group', async () => {
    await live.setRules(deny('demo:pipes'), allow('demo:valves', { cqlFilterRead: 'zone = 1' }), allowAll);
    expectSameBytes(
      await proxied({ layers: 'demo:utilities' }),
      await direct({ sld_body: utilities, cql_filter: 'EXCLUDE;zone = 1' }),
    );
  });

  test('cuts an opaque group to its area', async () => {
    await live.setRules(limit('demo:utilities', boxes.a), allowAll);
    await expectMasked(
      await proxied({ layers: 'demo:utilities' }),
      await direct({ layers: 'demo:utilities', cql_filter: meets('geom', boxes.a) }),
      { boxes: [boxes.a] },
    );
  });

  test('cuts the members to an area on the group', async () => {
    await live.setRules(limit('demo:town', boxes.a), { access: 'ALLOW', workspace: 'demo' });
    const oracle = await direct({
      layers: 'demo:roads,demo:wells',
      styles: 'roads_wide,',
      cql_filter: `${meets('geom', boxes.a)};${meets('the_geom', boxes.a)}`,
    });
    await expectMasked(await proxied({ layers: 'demo:town' }), oracle, { boxes: [boxes.a] });
  });

  test("takes the group's advertised style, in maps and legends", async () => {
    await live.setRules(allow('demo:roads', { allowedStyles: ['roads_wide'] }), allowAll);
    const { text } = await live.fetch('/wms', { params: { request: 'GetCapabilities' } });
    const style = /<Name>(default-style-[^<]*town)</.exec(text)![1];
    expectSameBytes(
      await proxied({ layers: 'demo:town', styles: style }),
      await direct({ layers: 'demo:town' }),
    );
    expectSameBytes(
      await live.fetch('/wms', legend({ layer: 'demo:town', style })),
      await live.fetch('/wms', legend({ layer: 'demo:town' })),
    );
  });

  test('refuses a group that gives a member a style that is not allowed', async () => {
    await live.setRules(allow('demo:roads', { allowedStyles: ['roads_plain'] }), allowAll);
    expect(exceptionOf(await proxied({ layers: 'demo:town' })).code).toBe('StyleNotDefined');
  });

  test.each([{ allowedStyles: ['parcels_plain'] }, showing('geom', 'tag')])(
    'does not let a comma in the name of a style pass a style to the next layer, under %j',
    async (details) => {
      await live.setRules(allow('demo:parcels', details), allowAll);
      const styled = (name: string, style: string) =>
        `<NamedLayer><Name>${name}</Name>${style && `<NamedStyle><Name>${style}</Name></NamedStyle>`}</NamedLayer>`;
      const sld_body = sldOf(
        styled('demo:roads', 'line,parcels_owner'),
        styled('demo:parcels', 'parcels_plain'),
        styled('demo:roads', ''),
      );
      expect(exceptionOf(await proxied({ sld_body })).code).toBe('StyleNotDefined');
    },
  );

  test("gives GeoServer's own legend for a whole group, and leaves a denied member out of it", async () => {
    await live.setRules(allowAll);
    expectSameBytes(
      await live.fetch('/wms', legend({ layer: 'demo:region' })),
      await live.direct('/wms', legend({ layer: 'demo:region' })),
    );
    await live.setRules(deny('demo:ortho'), deny('demo:pipes'), allowAll);
    const { json } = await live.fetch('/wms', legend({ layer: 'demo:region', format: 'application/json' }));
    expect(json.Legend.map(({ layerName }: { layerName: string }) => layerName)).toEqual([
      'parcels',
      'roads',
      'wells',
    ]);
    expect(
      (await pixelsOf(await live.fetch('/wms', legend({ layer: 'demo:region' })))).height,
    ).toBeGreaterThan(100);
    expectSameBytes(
      await live.fetch('/wms', legend({ layer: 'demo:utilities' })),
      await live.direct('/wms', legend({ layer: 'demo:wells' })),
    );
  });

  test.each(['application/vnd.ogc.wms_xml', 'application/json'])(
    'describes only the allowed members as %s',
    async (output_format) => {
      await live.setRules(deny('demo:wells'), deny('demo:pipes'), allowAll);
      const { text } = await live.fetch('/wms', {
        params: {
          version: '1.1.1',
          request: 'DescribeLayer',
          layers: 'demo:town,demo:utilities',
          output_format,
        },
      });
      expect(new Set(text.match(/demo:\w+/g))).toEqual(new Set(['demo:roads', 'demo:valves']));
      expect(text).toContain(`${live.url}/wfs`);
    },
  );
});

describe('where GeoServer does not tell all that a group draws', () => {
  const live = useLive(import.meta.url);

  test('only a caller with no limit anywhere gets the group as it is', async () => {
    const { send } = UpstreamPool.prototype;
    const withoutKml = vi.spyOn(UpstreamPool.prototype, 'send').mockImplementation(function (
      request,
      ...rest
    ) {
      const isKml = request.params?.format?.includes('networklink');
      return send.call(
        this,
        isKml ? { ...request, params: { ...request.params, format: 'off' } } : request,
        ...rest,
      );
    });
    onTestFinished(() => withoutKml.mockRestore());
    await live.app.catalogs.refresh();
    const drawn = (layers: string) => ({ params: map({ layers }) });

    await live.setRules(allowAll);
    expectSameBytes(
      await live.fetch('/wms', drawn('demo:town')),
      await live.direct('/wms', drawn('demo:town')),
    );
    await live.setRules(deny('other:lakes'), allowAll);
    expectSameBytes(
      await live.fetch('/wms', drawn('demo:town')),
      await live.direct('/wms', drawn('demo:roads,demo:wells')),
    );
  });
});
