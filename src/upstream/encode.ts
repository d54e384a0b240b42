import { createHash } from 'node:crypto';
import type { UpstreamRequest } from './model.js';

export interface EncodedRequest {
  readonly method: 'GET' | 'POST';
  /** Path and query, below the base URL. */
  readonly target: string;
  readonly contentType?: string;
  readonly body?: string | Buffer;
}

// Jetty takes 8 kB of request line and headers together, and 200,000 bytes of form. The rest is
// left for headers, which may hold a bearer token.
const maxQueryBytes = 4_000;
const maxFormBytes = 195_000;

// GeoServer fails to read most other keys from a part.
const partKeys = /^(cql_filter|filter|sld_body|clip)$/i;
const usualBoundary = 'fenceline-part';

/** Picks the lightest transport that GeoServer accepts at this size: GET, a form, or multipart. */
export function encodeRequest({ path, params = {}, xml }: UpstreamRequest): EncodedRequest {
  // Encoding only lengthens a text, and would take long on the outline of a country.
  if (xml === undefined) {
    for (const key in params) {
      if ((params[key]?.length ?? 0) > maxFormBytes) return encodeMultipart(path, params);
    }
  }
  const query = encodeQuery(params);
  if (xml !== undefined) {
    return {
      method: 'POST',
      target: withQuery(path, query),
      contentType: 'text/xml; charset=UTF-8',
      body: xml,
    };
  }
  if (query.length <= maxQueryBytes) return { method: 'GET', target: withQuery(path, query) };
  if (query.length <= maxFormBytes) {
    return {
      method: 'POST',
      target: path,
      contentType: 'application/x-www-form-urlencoded; charset=UTF-8',
      body: query,
    };
  }
  return encodeMultipart(path, params);
}

export function encodeQuery(params: NonNullable<UpstreamRequest['params']>): string {
  let query = '';
  for (const key in params) {
    const value = params[key];
    if (value === undefined) continue;
    for (const one of typeof value === 'string' ? [value] : value) {
      query += `${query && '&'}${encodeComponent(key)}=${encodeComponent(one)}`;
    }
  }
  return query;
}

function encodeComponent(text: string): string {
  if (/^[\w.,:/-]*$/.test(text)) return text;
  // A lone surrogate would make encodeURIComponent throw.
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\uFFFD'));
}

function withQuery(path: string, query: string): string {
  return query ? `${path}?${query}` : path;
}

function encodeMultipart(path: string, params: NonNullable<UpstreamRequest['params']>): EncodedRequest {
  const entries = Object.entries(params);
  const query = encodeQuery(Object.fromEntries(entries.filter(([key]) => !partKeys.test(key))));
  // GeoServer needs a part named `body`, and misreads non-ASCII text in a part that has no charset.
  const parts = [
    ['body', ''],
    ...entries.filter(([key, value]) => partKeys.test(key) && value !== undefined),
  ].map(([key, value]) => ({
    head: `Content-Disposition: form-data; name="${key}"\r\nContent-Type: text/plain; charset=UTF-8\r\n\r\n`,
    text: String(value),
  }));
  const boundary = boundaryFor(parts.map(({ text }) => text));
  return {
    method: 'POST',
    target: withQuery(path, query),
    contentType: `multipart/form-data; boundary=${boundary}`,
    body: bytesOf([
      ...parts.flatMap(({ head, text }) => [`--${boundary}\r\n${head}`, text, '\r\n']),
      `--${boundary}--\r\n`,
    ]),
  };
}

/** One that no text holds, so that the client's text cannot end a part. No text can contain its own hash. */
function boundaryFor(texts: readonly string[]): string {
  if (!texts.some((text) => text.includes(usualBoundary))) return usualBoundary;
  const hash = texts.reduce((hash, text) => hash.update(text), createHash('sha256'));
  return hash.digest('hex').slice(0, 60);
}

/** Joining the texts first would copy megabytes once more. */
function bytesOf(texts: readonly string[]): Buffer {
  const bytes = Buffer.alloc(texts.reduce((size, text) => size + Buffer.byteLength(text), 0));
  texts.reduce((at, text) => at + bytes.write(text, at), 0);
  return bytes;
}
