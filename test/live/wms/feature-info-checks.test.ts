import { afterEach, describe, expect, test, vi } from 'vitest';
import { UpstreamPool } from '../../../src/upstream/pool.js';
import { boxes, boxWkt, useLive } from '../support/index.js';
import { allow, limit, allowAll } from '../support/rules.js';
import { click, infoFormats, showing } from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest' });
afterEach(() => vi.restoreAllMocks());

/** Makes GeoServer answer another question than the proxy's: always, or in one format. */
function misread(changes: object, format?: string) {
  const { send } = UpstreamPool.prototype;
  vi.spyOn(UpstreamPool.prototype, 'send').mockImplementation(function (request, ...rest) {
    const { REQUEST, INFO_FORMAT } = request.params ?? {};
    const applies = REQUEST === 'GetFeatureInfo' && (!format || format === INFO_FORMAT);
    return send.call(
      this,
      applies ? { ...request, params: { ...request.params, ...changes } } : request,
      ...rest,
    );
  });
}

test("a shape that the client's own clip leaves wholly outside its area is not withheld", async () => {
  await live.setRules(limit('demo:parcels', boxes.field), allowAll);
  const asked = click('demo:parcels', [11.9, 45.25], { buffer: 50, clip: boxWkt([12.1, 45.1, 12.4, 45.4]) });
  expect((await live.fetch('/wms', asked)).json.features.map(({ id }) => id)).toEqual(['parcels.5']);
});

describe.each(infoFormats)('%s is withheld if it holds', (info_format) => {
  async function expectStopped(changes: object, format?: string) {
    const ask = () =>
      live.fetch(
        '/wms',
        click('demo:wells', [10.25, 45.75], { info_format, buffer: 25, width: 40, height: 30, x: 12, y: 12 }),
      );
    expect((await ask()).text).toContain('ROWMARK');
    misread(changes, format);
    const { status, text } = await ask();
    expect([status, text]).toEqual([502, expect.not.stringContaining('MARK')]);
  }

  test('a row outside a filter on a hidden attribute', async () => {
    await live.setRules(allow('demo:wells', { ...showing('the_geom', 'tag'), cqlFilterRead: 'zone = 1' }));
    await expectStopped({ CQL_FILTER: 'zone = 2' });
  });

  test('more rows in that format alone', async () => {
    await live.setRules(allow('demo:wells', { cqlFilterRead: 'zone = 1' }));
    await expectStopped({ CQL_FILTER: undefined }, info_format);
  });

  test('a row outside the area', async () => {
    await live.setRules(limit('demo:wells', boxes.a), allowAll);
    await expectStopped({ CQL_FILTER: undefined });
  });

  test('a hidden attribute', async () => {
    await live.setRules(allow('demo:wells', showing('the_geom', 'tag')));
    await expectStopped({ PROPERTYNAME: '(tag,owner)' }, info_format);
  });

  test('another type', async () => {
    await live.setRules(allow('demo:wells', { cqlFilterRead: 'zone = 1' }));
    await expectStopped({ LAYERS: 'demo:trees', QUERY_LAYERS: 'demo:trees', STYLES: '' }, info_format);
  });
});
