import { expect, test } from 'vitest';
import { proxyWith } from '../../proxy/support.js';

const map = {
  request: 'GetMap',
  version: '1.1.1',
  layers: 'big:layer1',
  srs: 'EPSG:4326',
  bbox: '0,40,20,50',
  width: 256,
  height: 256,
  format: 'image/png',
  maxFeatures: 2,
};

/** GeoServer's words for a sort by a `json` column of PostgreSQL. */
const unsortable = `<ServiceExceptionReport version="1.1.1"><ServiceException code="internalError">
  ERROR: could not identify an ordering operator for type json</ServiceException></ServiceExceptionReport>`;

test.each([
  { sortBy: undefined, refuses: false, sent: ['(zone A,label A,owner A)'] },
  { sortBy: 'label D', refuses: false, sent: ['(label D,zone A,owner A)'] },
  { sortBy: undefined, refuses: true, sent: ['(zone A,label A,owner A)', null] },
  { sortBy: 'label D', refuses: true, sent: ['(label D,zone A,owner A)', '(label D)'] },
])('a page of limited rows sorted by $sortBy is asked for as $sent', async ({ sortBy, refuses, sent }) => {
  const orders = [];
  const proxy = await proxyWith({}, (request, response) => {
    if (!request.url.includes('GetMap')) return false;
    orders.push(new URL(request.url, 'http://upstream').searchParams.get('SORTBY'));
    if (!refuses || !orders.at(-1)?.includes('owner')) return false;
    response.writeHead(200, { 'content-type': 'application/vnd.ogc.se_xml' }).end(unsortable);
    return true;
  });
  await proxy.addRule({
    priority: 1,
    layer: 'layer1',
    access: 'ALLOW',
    layerDetails: { cqlFilterRead: 'zone = 1' },
  });

  const reply = await proxy.fetch('/geoserver/wms', { params: { ...map, sortBy } });
  expect(reply.contentType).toBe('image/png');
  expect(orders).toEqual(sent);
});

test.each([
  { failures: 1, isDrawn: true },
  { failures: 2, isDrawn: false },
])(
  'a map that loses the race in GeoServer $failures times is drawn: $isDrawn',
  async ({ failures, isDrawn }) => {
    let asked = 0;
    const proxy = await proxyWith({}, (request, response) => {
      if (!request.url.includes('GetMap') || ++asked > failures) return false;
      const race = '[] are layers that started rendering but have not completed';
      response
        .writeHead(200, { 'content-type': 'application/vnd.ogc.se_xml' })
        .end(unsortable.replace(/ERROR.*json/, race));
      return true;
    });
    const reply = await proxy.fetch('/geoserver/wms', {
      as: 'ann',
      params: { ...map, layers: 'big:layer0' },
    });
    expect([reply.contentType === 'image/png', asked]).toEqual([isDrawn, 2]);
  },
);
