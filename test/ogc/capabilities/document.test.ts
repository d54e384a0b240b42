import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { documentReply } from '../../../src/ogc/capabilities/document.js';
import { Links } from '../../../src/ogc/links.js';

const documentOf = (encoding, base, count) =>
  `<?xml version="1.0" encoding="${encoding}"?><Root>${`<Link href="${base}/wms?a=1&amp;b=é"/>`.repeat(count)}</Root>`;

test.each([1, 3000, 50_000])(
  'every link of a document with %i of them points at the proxy',
  async (count) => {
    const [upstream, proxy] = ['http://upstream.example/geoserver', 'https://maps.example/geoserver'];
    const xml = documentOf('ISO-8859-1', upstream, count);
    const { body } = documentReply({ xml, contentType: 'text/xml' }, new Links(proxy, [upstream]));
    const sent = typeof body === 'string' ? body : await text(body);
    expect(sent === documentOf('UTF-8', proxy, count)).toBe(true);
  },
);
