import type { Scope } from '../../../catalog/model.js';
import { limits } from '../../../limits.js';
import { parseXml } from '../../../xml/parse.js';
import { isElement, type XmlElement, type XmlNode } from '../../../xml/tree.js';
import type { OgcContext, OgcRequest } from '../../model.js';
import { Params } from '../../params.js';
import { invalidParameter, readParameter } from '../../refusal.js';
import type { Reference } from '../model.js';

/** GeoServer runs a reference to this host inside itself. */
export const internalBase = 'http://geoserver';

export type Target =
  | { readonly kind: 'local'; readonly request: OgcRequest; readonly scope: Scope }
  | { readonly kind: 'remote'; readonly href: string };

const operations = new Map<string, OgcRequest['service']>([
  ['GETFEATURE', 'WFS'],
  ['GETCOVERAGE', 'WCS'],
  ['EXECUTE', 'WPS'],
]);

/** What a reference points at: a request to this GeoServer under any of its names, or a listed address. */
export function targetOf(id: string, reference: Reference, context: OgcContext): Target {
  const url = URL.canParse(reference.href) ? new URL(reference.href) : undefined;
  if (!url) throw invalidParameter(id, 'the reference is not a URL');
  const { links, settings } = context;
  const bases = [links.base, ...links.upstreamBases, internalBase];
  const path = bases.map((base) => pathBelow(url, base)).find((below) => below !== undefined);
  if (path !== undefined) return localTarget(id, path, url, reference, context);

  const isPlain = !url.username && !url.password && !/%2[ef]|%5c|;/i.test(url.pathname);
  if (isPlain && settings.wpsReferences.some((base) => pathBelow(url, base) !== undefined)) {
    return { kind: 'remote', href: url.href };
  }
  throw invalidParameter(id, 'references to this address are not allowed: send the data itself');
}

function pathBelow(url: URL, base: string): string | undefined {
  const { origin, pathname } = new URL(base);
  const prefix = pathname.replace(/\/$/, '');
  const isBelow = url.origin === origin && `${url.pathname}/`.startsWith(`${prefix}/`);
  return isBelow ? url.pathname.slice(prefix.length) : undefined;
}

function localTarget(id: string, path: string, url: URL, { body }: Reference, context: OgcContext): Target {
  const endpoint = /^(?:\/([^/]+))?\/(?:wfs|wcs|wps|ows)\/?$/.exec(path);
  const params = Params.parse(url.search.slice(1));
  const xml = body && readParameter(id, () => documentIn(body));
  const operation = xml?.name ?? params.get('REQUEST') ?? '';
  const service = operations.get(operation.toUpperCase());
  if (!endpoint || !service) {
    throw invalidParameter(
      id,
      'a reference to this server must be a GetFeature, a GetCoverage or an Execute',
    );
  }
  const version = xml?.attributes.version ?? params.get('VERSION');
  const workspace = [...context.catalog.namespaces.keys()].find(
    (name) => encodeURIComponent(name) === endpoint[1],
  );
  const scope = endpoint[1] === undefined ? context.scope : { workspace: workspace ?? endpoint[1] };
  return { kind: 'local', scope, request: { service, operation, version, params, xml, subpath: [] } };
}

/** A body is written as XML, or as text that holds XML. */
function documentIn(body: readonly XmlNode[]): XmlElement | undefined {
  const text = body
    .filter((node) => typeof node === 'string')
    .join('')
    .trim();
  return body.find(isElement) ?? (text ? parseXml(text, { maxElements: limits.xmlElements }) : undefined);
}
