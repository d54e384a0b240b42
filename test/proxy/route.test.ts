import { expect, test } from 'vitest';
import { routeOf } from '../../src/proxy/route.js';

test.each([
  ['/geoserver/wms', 'WMS', [], []],
  ['/geoserver//%77ms/', 'WMS', [], []],
  ['/geoserver/wms/reflect', 'WMS', [], ['reflect']],
  ['/geoserver/demo/ows', undefined, ['demo'], []],
  ['/geoserver/demo/caf%C3%A9%20x/wfs', 'WFS', ['demo', 'café x'], []],
  ['/geoserver/demo/wms/wfs', 'WFS', ['demo', 'wms'], []],
  ['/geoserver/gwc/service/wms', 'TILES', [], ['wms']],
  ['/geoserver/demo/gwc/service/tms/1.0.0', 'TILES', ['demo'], ['tms', '1.0.0']],
  ['/geoserver/ogc/features/v1/collections/demo:wells', 'FEATURES', [], ['collections', 'demo:wells']],
])('%s reaches %s', (path, service, scopeNames, subpath) => {
  expect(routeOf(path)).toEqual({ kind: 'ogc', service, scopeNames, subpath });
});

test.each([
  ['/geoserver/rest/layers/demo%3Awells.json', 'rest', '/rest/layers/demo:wells.json'],
  ['/geoserver//gwc/%72est/layers', 'rest', '/gwc/rest/layers'],
  ['/geoserver/rest/a%3Fb%23c', 'rest', '/rest/a%3Fb%23c'],
  ['/geoserver/web/;jsessionid=node01.a', 'web', '/web/'],
  ['/geoserver/index.html', 'web', '/index.html'],
  [
    '/geoserver/schemas/wms/1.3.0/capabilities_1_3_0.xsd',
    'static',
    '/schemas/wms/1.3.0/capabilities_1_3_0.xsd',
  ],
  ['/geoserver/styles/demo/well.PNG', 'static', '/styles/demo/well.PNG'],
])('%s is passed on as %s %s', (path, kind, rebuilt) => {
  expect(routeOf(path)).toMatchObject({ kind, path: rebuilt });
});

test.each([
  ['/wms', 404],
  ['/geoserver/WMS', 404],
  ['/geoserver/ows/a/b', 404],
  ['/geoserver/a/b/c/wms', 404],
  ['/geoserver/kml', 404],
  ['/geoserver/animate', 404],
  ['/geoserver/gwc/demo', 404],
  ['/geoserver/styles/point.sld', 404],
  ['/geoserver/www/index.html', 404],
  ['/geoserver/temp/wcs/a.tif', 404],
  ['/geoserver/TestWfsPost', 404],
  ['/geoserver/wms;a=b', 400],
  ['/geoserver/rest/../wfs', 400],
  ['/geoserver/rest/%2e%2e/wfs', 400],
  ['/geoserver/rest/..;/wfs', 400],
  ['/geoserver/rest/..;jsessionid=1/wfs', 400],
  ['/geoserver/rest/%252e%252e/wfs', 400],
  ['/geoserver/schemas/..%2Fwfs%2Fa.xsd', 400],
  ['/geoserver/schemas/..\\wfs\\a.xsd', 400],
  ['/geoserver/styles/a.sld%00.png', 400],
  ['/geoserver/rest/%c0%ae', 400],
])('%s is refused with %i', (path, status) => {
  expect(() => routeOf(path)).toThrow(expect.objectContaining({ status }));
});
