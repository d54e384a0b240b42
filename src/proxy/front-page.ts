import type { Config } from '../config/settings.js';
import type { Links } from '../ogc/links.js';
import type { Reply } from '../ogc/model.js';
import { element } from '../xml/write.js';
import type { PassRoute } from './route.js';

/** The same for every caller and every upstream, so that the page tells nothing of either. */
const endpoints = [
  { offers: 'Maps', name: 'WMS', path: '/wms', service: 'WMS' },
  { offers: 'Map tiles', name: 'WMTS', path: '/gwc/service/wmts', service: 'WMTS' },
  { offers: 'Features', name: 'WFS', path: '/wfs', service: 'WFS' },
  { offers: 'Features', name: 'OGC API', path: '/ogc/features/v1' },
  { offers: 'Rasters', name: 'WCS', path: '/wcs', service: 'WCS' },
  { offers: 'Processes', name: 'WPS', path: '/wps', service: 'WPS' },
];

/** Where GeoServer's web interface is passed through, `/geoserver` leads there instead. */
export function isFrontPage(config: Pick<Config, 'webInterface'>, route: PassRoute, method: string): boolean {
  return route.segments.length === 0 && config.webInterface === 'off' && /^(GET|HEAD)$/.test(method);
}

/** Tells somebody who opens the base URL in a browser where the services are. */
export function frontPage(links: Links): Reply {
  const rows = endpoints.map(({ offers, name, path, service }) => {
    const href = links.to(path, service ? { service, request: 'GetCapabilities' } : {});
    return element('li', {}, `${offers} (${name}): `, element('a', { href }, links.to(path)));
  });
  const page = element(
    'html',
    { lang: 'en' },
    element(
      'head',
      {},
      element('meta', { name: 'viewport', content: 'width=device-width' }),
      element('title', {}, 'Map services'),
    ),
    element(
      'body',
      {},
      element('h1', {}, 'Map services'),
      element(
        'p',
        {},
        'Give one of these addresses to a map client, such as QGIS, with your login if you have one.',
      ),
      element('ul', {}, rows),
      element('p', {}, 'A server need not offer all of them.'),
    ),
  );
  return {
    status: 200,
    contentType: 'text/html; charset=utf-8',
    headers: { 'content-security-policy': "default-src 'none'" },
    body: `<!DOCTYPE html>${page.xml}`,
  };
}
