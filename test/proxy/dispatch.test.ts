import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Params } from '../../src/ogc/params.js';
import { HttpRefusal } from '../../src/ogc/refusal.js';
import { dispatch, UnreadableRequest } from '../../src/proxy/dispatch.js';
import { routeOf } from '../../src/proxy/route.js';

function read(target, body = undefined, contentType = undefined) {
  const [path, query = ''] = target.split('?');
  return dispatch(routeOf(`/geoserver${path}`), { query, body: body && Buffer.from(body), contentType });
}

const getFeature = '<w:GetFeature xmlns:w="http://www.opengis.net/wfs" version="1.1.0"/>';

test.each([
  ['the path', ['/wms?request=GetMap&wmtver=1.1.1'], 'WMS', 'GetMap', '1.1.1'],
  ['the last segment', ['/wfs/GetFeature'], 'WFS', 'GetFeature', undefined],
  ['the query over the path', ['/wms?SerVice=wfs&REQUEST=GetFeature'], 'WFS', 'GetFeature', undefined],
  ['a repeat in another case', ['/ows?service=wms&SERVICE=WMS&request=map'], 'WMS', 'map', undefined],
  [
    'a form with the query',
    ['/ows?service=WFS', 'request=GetFeature&version=2.0.0'],
    'WFS',
    'GetFeature',
    '2.0.0',
  ],
  [
    'XML over the query',
    ['/wms?service=WMS&request=GetCapabilities', getFeature],
    'WFS',
    'GetFeature',
    '1.1.0',
  ],
  [
    'XML labelled as a form',
    ['/ows', getFeature, 'application/x-www-form-urlencoded'],
    'WFS',
    'GetFeature',
    '1.1.0',
  ],
  ['XML in UTF-16', ['/ows', Buffer.from(`\ufeff${getFeature}`, 'utf16le')], 'WFS', 'GetFeature', '1.1.0'],
])('sorts a request by %s', (_by, args, service, operation, version) => {
  expect(read(...args)).toMatchObject({ service, operation, version });
});

test.each([
  [['/ows?request=GetMap'], 'Missing parameter service'],
  [['/ows?service=CSW'], 'there is no service CSW'],
  [['/wms?request=GetMap&REQUEST=GetStyles'], 'Invalid REQUEST: it is given twice'],
  [['/wfs', '<!DOCTYPE a [<!ENTITY b "c">]><a/>'], 'DOCTYPE'],
  [['/wfs', '<a>\n<b></a>'], 'line 2'],
  [['/wfs', '<a>'.repeat(300)], 'nested deeper than the limit'],
  [[`/wms?${'a=1&'.repeat(600)}`], 'more parameters than the limit'],
  [['/wfs', '--x', 'multipart/form-data; boundary=x'], 'as a form or as plain XML'],
  [['/gwc/service/wmts', getFeature], 'GET and HEAD only'],
])('refuses %j', (args, message) => {
  expect(() => read(...args)).toThrow(message);
});

test('a broken document is answered in the service and version that it names', () => {
  const body = '<?xml version="1.0"?><GetFeature service="WFS" version="1.0.0"><Query>';
  expect(() => read('/ows', body)).toThrow(
    expect.objectContaining({ partial: expect.objectContaining({ service: 'WFS', version: '1.0.0' }) }),
  );
});

test.each([
  ['layer%C5%BF=a', 'LAYERS', undefined],
  ['+layers+=+a+b+', 'LAYERS', 'a b'],
  ["cql_filter=a+LIKE+'b%'", 'CQL_FILTER', "a LIKE 'b%'"],
  ['layers=caf%E9', 'LAYERS', 'café'],
  ['__proto__=a', '__PROTO__', 'a'],
])('%s gives %s the value %s', (query, key, value) => {
  expect(Params.parse(query).get(key)).toBe(value);
});

test('any query and body give a request or a typed refusal', () => {
  const text = fc.string({
    unit: fc.constantFrom('%', '&', '=', '<', '>', '/', 'a', 'F', 'é', '"', ' ', '\0', 'service', 'wms'),
  });
  const isReadOrRefused = (query, body) => {
    try {
      return dispatch(routeOf('/geoserver/wms'), { query, body: Buffer.from(body) }).service === 'WMS';
    } catch (error) {
      return error instanceof UnreadableRequest || error instanceof HttpRefusal;
    }
  };
  fc.assert(fc.property(text, fc.oneof(text, fc.uint8Array()), isReadOrRefused), { seed: 1, numRuns: 2000 });
});

test('a long form is decoded like a short one', () => {
  const [written, meant] = ['a+b%2B%C3%A9é %E9 100%+', 'a b+éé é 100% '];
  for (const times of [1, 10_000]) {
    expect(Params.parse(`a=${written.repeat(times)}`).get('A')).toBe(meant.repeat(times).trim());
  }
});
