import type { CallOptions } from '../../support/call.js';
import type { Limit } from '../limits.js';
import type { Ground } from '../pictures.js';

export type Params = NonNullable<CallOptions['params']>;

export interface Request extends CallOptions {
  /** Below `/geoserver`. */
  readonly path: string;
}

/** One request, which is sent once under each limit. */
export interface Probe {
  readonly request: Request;
  /** The same question for GeoServer itself, with the limit written by hand. Without one, the answer is only searched. */
  readonly oracle?: (limit: Limit) => Request | undefined;
  /** Features or a map, by default. A `coverage` crosses the area's edge. */
  readonly shows?: 'listing' | 'coverage' | 'coverage inside' | 'cell outside';
  readonly ground?: Ground;
  /** It takes a lock or writes. */
  readonly writes?: boolean;
}

/** Two locks would clash, and GeoServer mixes up feeds that it writes at the same time. */
export const runsAlone = ({ writes, request }: Probe) =>
  writes === true || /rss|atom/.test(JSON.stringify(request));

export const scopes = ['global', 'workspace', 'layer'] as const;
export type Scope = (typeof scopes)[number];

export function pathIn(scope: Scope, id: string, endpoint: string): string {
  const segments = id.split(':').slice(0, scopes.indexOf(scope));
  return ['', ...segments.map(encodeURIComponent), endpoint].join('/');
}

/** A request that holds no rows, so that GeoServer's answer to it is the oracle. */
export const listing = (request: Request): Probe => ({ request, oracle: () => request, shows: 'listing' });

export const asForm = ({ request: { path, params }, ...probe }: Probe): Probe => ({
  ...probe,
  request: { path, form: params },
});

export const at = (path: string, probe: Probe): Probe => ({ ...probe, request: { ...probe.request, path } });

/** With other parameters, whose meaning the oracle does not know. */
export const altered = ({ request, ground, shows }: Probe, params: Params, path = request.path): Probe => ({
  request: { ...request, path, params: { ...request.params, ...params } },
  ground,
  shows,
});

export function describeRequest({ path, params, form, xml, body, method }: Request): string {
  const pairs = Object.entries({ ...params, ...form }).filter(([, value]) => value !== undefined);
  const query = pairs.map((pair) => pair.join('=')).join('&');
  const content = String(xml ?? body ?? '').replace(/\s*xmlns(:\w+)?="[^"]*"/g, '');
  return `${method ?? (form || content ? 'POST' : 'GET')} ${path}${query && '?'}${query} ${content}`.trim();
}
