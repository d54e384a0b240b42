import { contextPath } from './route.js';

/** Splits what stands in the request line, or a whole URL. */
export function splitTarget(target: string): { path: string; query: string } {
  const local = target.startsWith('/') ? target : target.replace(/^https?:\/\/[^/?]*/i, '');
  const mark = local.indexOf('?');
  return mark === -1
    ? { path: local, query: '' }
    : { path: local.slice(0, mark), query: local.slice(mark + 1) };
}

export function authkeyOf(query: string): string | undefined {
  const encoded = /(?:^|&)authkey=([^&]+)/i.exec(query)?.[1];
  return encoded === undefined ? undefined : (new URLSearchParams(`key=${encoded}`).get('key') ?? undefined);
}

/** The base of links. A URL without a path stands for the proxy's root, and any other for `/geoserver` itself. */
export function publicBase(url: string): string {
  return url.includes('/', 'https://'.length) ? url : url + contextPath;
}
