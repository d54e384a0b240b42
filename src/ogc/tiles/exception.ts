import { xmlns } from '../../xml/namespaces.js';
import { element, xmlDocument } from '../../xml/write.js';
import type { Links } from '../links.js';
import type { OgcRequest, Reply } from '../model.js';
import { Refusal } from '../refusal.js';
import { wmsException } from '../wms/exception.js';
import type { Protocol } from './model.js';

export function unknownLayer(protocol: Protocol, name: string): Refusal {
  const message = protocol === 'WMTS' ? `LAYER ${name} is not known.` : `Unknown layer ${name}.`;
  return new Refusal('PARAMETER_INVALID', message, { locator: 'LAYER' });
}

export function outOfRange(protocol: Protocol, locator: string): Refusal {
  const status = protocol === 'TMS' ? 404 : 400;
  return new Refusal('PARAMETER_INVALID', `The layer has no tile at this ${locator}`, {
    ogcCode: 'TileOutOfRange',
    locator,
    status,
  });
}

/** As the tile cache reports it: with an HTTP status, in XML, plain text or HTML by the protocol. */
export function tileException(refusal: Refusal, request: OgcRequest, links: Links): Reply | Promise<Reply> {
  const { status, message, ogcCode, locator } = refusal;
  const [endpoint] = request.subpath;
  if (endpoint === 'wmts') {
    const exception = element(
      'Exception',
      { exceptionCode: ogcCode ?? 'NoApplicableCode', locator },
      element('ExceptionText', {}, message),
    );
    const report = element('ExceptionReport', { version: '1.1.0', xmlns: xmlns.ows11 }, exception);
    return { status, contentType: 'text/xml', body: xmlDocument(report) };
  }
  if (endpoint !== 'wms') return { status, contentType: 'text/plain; charset=utf-8', body: message };
  if (!/^(get)?map$/i.test(request.operation)) return wmsException(refusal, request, links);
  const page = element(
    'html',
    {},
    element('head', {}, element('title', {}, 'GWC Error')),
    element('body', {}, element('h4', {}, `${status}: ${message}`)),
  );
  return { status, contentType: 'text/html; charset=utf-8', body: page.xml };
}
