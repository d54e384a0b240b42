import type { ServiceName } from '../ogc/model.js';
import { HttpRefusal } from '../ogc/refusal.js';

export const contextPath = '/geoserver';

export interface OgcRoute {
  readonly kind: 'ogc';
  /** The service that the path suggests; `/ows` suggests none. */
  readonly service?: ServiceName;
  /** The segments before the endpoint: a workspace or global group, then a layer. */
  readonly scopeNames: readonly string[];
  readonly subpath: readonly string[];
}

/** A path that is passed on. `path` is rebuilt from the decoded `segments`, and lies below the base URL. */
export interface PassRoute {
  readonly kind: 'rest' | 'web' | 'static';
  readonly segments: readonly string[];
  readonly path: string;
}

export type Route = OgcRoute | PassRoute;

const owsEndpoints = new Map<string, ServiceName | undefined>([
  ['ows', undefined],
  ['wms', 'WMS'],
  ['wfs', 'WFS'],
  ['wcs', 'WCS'],
  ['wps', 'WPS'],
]);
const staticFolders = new Set(['schemas', 'openlayers', 'openlayers3', 'webresources']);
const staticFile = /\.(xsd|dtd|xml|js|css|png|gif)$/i;
const styleIcon = /\.(png|gif|jpe?g|svg)$/i;
const webFiles = new Set(['index.html', 'j_spring_security_check', 'j_spring_security_logout']);

export const notFound = (): HttpRefusal => new HttpRefusal(404, 'Not Found');

/** Sorts a request path. It is decoded once and matched exactly, and whatever is unknown is refused. */
export function routeOf(path: string): Route {
  const [context, ...segments] = segmentsOf(path);
  if (`/${context}` !== contextPath) throw notFound();
  const kind = passKindOf(segments);
  if (kind) {
    const slash = segments.length > 0 && /\/(;[^/]*)?$/.test(path) ? '/' : '';
    return { kind, segments, path: `/${segments.map(encodeSegment).join('/')}${slash}` };
  }
  const route = ogcRouteOf(segments);
  if (!route) throw notFound();
  return route;
}

/**
 * Whether GeoServer could read the path as a virtual service. It does if it has a workspace or a
 * group named like the first segment, such as `rest` or `styles`.
 */
export function resemblesVirtualService({ segments }: PassRoute): boolean {
  return segments
    .slice(1, 3)
    .some((segment) => /^(ows|wms|wfs|wcs|wps|csw|gwc|kml|animate|ogc)$/i.test(segment));
}

export function ogcRouteOf(segments: readonly string[]): OgcRoute | undefined {
  for (let depth = 0; depth <= 2; depth++) {
    const endpoint = endpointAt(segments, depth);
    // `/ws/wms/wfs` is a layer named like an endpoint, since no operation is.
    if (depth === 1 && owsEndpoints.has(endpoint?.subpath[0] ?? '') && owsEndpoints.has(segments[1] ?? '')) {
      continue;
    }
    if (endpoint) return { kind: 'ogc', scopeNames: segments.slice(0, depth), ...endpoint };
  }
  return undefined;
}

function endpointAt(
  segments: readonly string[],
  depth: number,
): Pick<OgcRoute, 'service' | 'subpath'> | undefined {
  const [first = '', second, third] = segments.slice(depth);
  if (owsEndpoints.has(first) && third === undefined && /^[a-z]*$/i.test(second ?? '')) {
    return { service: owsEndpoints.get(first), subpath: segments.slice(depth + 1) };
  }
  if (first === 'gwc' && second === 'service') {
    return { service: 'TILES', subpath: segments.slice(depth + 2) };
  }
  if (first === 'ogc' && second === 'features' && third === 'v1') {
    return { service: 'FEATURES', subpath: segments.slice(depth + 3) };
  }
  return undefined;
}

function passKindOf(segments: readonly string[]): PassRoute['kind'] | undefined {
  const [first, second] = segments;
  const last = segments.at(-1) ?? '';
  if (first === 'rest' || (first === 'gwc' && second === 'rest')) return 'rest';
  if (first === undefined || first === 'web' || (segments.length === 1 && webFiles.has(first))) return 'web';
  if (staticFolders.has(first) && staticFile.test(last)) return 'static';
  if (first === 'kml' && second === 'icon' && segments.length <= 4) return 'static';
  return first === 'styles' && styleIcon.test(last) ? 'static' : undefined;
}

function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const raw of path.split('/')) {
    // Before a browser accepts cookies, the web interface puts the session into the path.
    const segment = decodeSegment(raw.includes(';') ? raw.replace(/;jsessionid=[\w.-]*$/i, '') : raw);
    // A servlet container resolves these in ways of its own, which could lead out of the matched folder.
    if (/^\.+\s*$|[/\\;%\p{Cc}]/u.test(segment)) {
      throw new HttpRefusal(
        400,
        'A path may not hold dot segments, control characters, or any of ; % \\ and %2F',
      );
    }
    if (segment) segments.push(segment);
  }
  return segments;
}

function decodeSegment(raw: string): string {
  if (!raw.includes('%')) return raw;
  try {
    return decodeURIComponent(raw);
  } catch {
    throw new HttpRefusal(400, 'The path is not percent-encoded UTF-8');
  }
}

function encodeSegment(segment: string): string {
  return encodeURIComponent(segment).replace(/%(3A|40|2C)/g, (escape) => decodeURIComponent(escape));
}
