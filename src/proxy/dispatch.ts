import { limits } from '../limits.js';
import type { OgcRequest, ServiceName } from '../ogc/model.js';
import { Params } from '../ogc/params.js';
import { HttpRefusal, invalidParameter, missingParameter, Refusal } from '../ogc/refusal.js';
import { charsetOf, decodeText, mediaTypeOf } from '../text/decode.js';
import { InputError } from '../text/input-error.js';
import { parseXml } from '../xml/parse.js';
import type { XmlElement } from '../xml/tree.js';
import type { OgcRoute } from './route.js';

/** The parts of an HTTP request that an OGC service reads. */
export interface Message {
  readonly query: string;
  readonly body?: Uint8Array;
  readonly contentType?: string;
  readonly accept?: string;
}

/** A request that could not be read, with as much of it as could be, to word the exception by. */
export class UnreadableRequest extends Error {
  override readonly name = 'UnreadableRequest';

  constructor(
    readonly refusal: Refusal,
    readonly partial: OgcRequest | undefined,
  ) {
    super(refusal.message, { cause: refusal });
  }
}

const owsServices: readonly ServiceName[] = ['WMS', 'WFS', 'WCS', 'WPS'];
const noParams = Params.of([]);

/** Sorts a request to its service as GeoServer does: an XML body beats the query, and the query beats the path. */
export function dispatch(route: OgcRoute, message: Message): OgcRequest {
  const { subpath } = route;
  const { accept } = message;
  let params = noParams;
  let text = '';
  try {
    params = Params.parse(message.query);
    if (route.service === 'TILES' || route.service === 'FEATURES') {
      // GeoServer runs a WFS document that is posted to a tile path, so no body is read here.
      if (message.body) throw new HttpRefusal(405, 'This endpoint takes GET and HEAD only');
      const operation = params.get('REQUEST') ?? '';
      return { service: route.service, operation, version: params.get('VERSION'), params, subpath, accept };
    }
    text = bodyText(message);
    // Clients label XML as a form, or not at all, so the content decides.
    const xml = text.startsWith('<') ? readXml(text) : undefined;
    if (text && !xml) params = Params.parse(message.query, formText(text, message));
    const operation = xml?.name ?? params.get('REQUEST') ?? subpath[0] ?? '';
    const version = xml?.attributes.version?.trim() ?? params.get('VERSION') ?? params.get('WMTVER');
    return { service: serviceOf(route, params, xml), operation, version, params, xml, subpath, accept };
  } catch (error) {
    const refusal = error instanceof InputError ? malformed(error) : error;
    throw refusal instanceof Refusal ? new UnreadableRequest(refusal, guess(route, params, text)) : refusal;
  }
}

function malformed(error: InputError): Refusal {
  return new Refusal('REQUEST_MALFORMED', error.message, { locator: 'request' });
}

function bodyText({ body, contentType }: Message): string {
  if (!body?.length) return '';
  if (/^multipart\/|^application\/soap\+xml$/.test(mediaTypeOf(contentType))) {
    throw new HttpRefusal(415, 'Send the request as a form or as plain XML');
  }
  return decodeText(body, { charset: charsetOf(contentType) }).trim();
}

function formText(text: string, { contentType }: Message): string {
  if (mediaTypeOf(contentType).includes('xml')) {
    throw new InputError('Malformed XML: the body does not start with "<"');
  }
  return text;
}

function readXml(text: string): XmlElement {
  return parseXml(text, { maxElements: limits.xmlElements });
}

function serviceOf(route: OgcRoute, params: Params, xml: XmlElement | undefined): ServiceName {
  const named =
    xml?.attributes.service?.trim() ?? serviceOfNamespace(xml?.uri) ?? params.get('SERVICE') ?? route.service;
  if (named === undefined) throw missingParameter('service');
  const service = knownService(named);
  if (!service) throw invalidParameter('service', `there is no service ${named.slice(0, 40)}`);
  return service;
}

function knownService(name: string | undefined): ServiceName | undefined {
  const upper = name?.toUpperCase();
  return owsServices.find((service) => service === upper);
}

function serviceOfNamespace(uri = ''): string | undefined {
  return /^http:\/\/www\.opengis\.net\/(wms|wfs|wcs|wps)\b/.exec(uri)?.[1];
}

function guess(route: OgcRoute, params: Params, body: string): OgcRequest | undefined {
  const head = body.slice(0, 2000).replace(/<\?xml[^>]*>/, '');
  const inBody = (name: string): string | undefined => new RegExp(`\\s${name}=["']([\\w.]+)`).exec(head)?.[1];
  const fixed = route.service === 'TILES' || route.service === 'FEATURES' ? route.service : undefined;
  const service = fixed ?? knownService(inBody('service') ?? params.all('SERVICE')[0]) ?? route.service;
  const version = inBody('version') ?? params.all('VERSION')[0];
  return service && { service, operation: '', version, params: noParams, subpath: route.subpath };
}
