import type { Syntax } from '../../documents/body/read.js';
import { mediaTypeOf } from '../../text/decode.js';
import { HttpError } from './errors.js';
import type { Call } from './route.js';

export interface Format {
  readonly syntax: Syntax;
  readonly type: string;
}

export function syntaxOfType(mediaType: string): Syntax | undefined {
  return /^(?:text|application)\/(xml|json)$/.exec(mediaType)?.[1] as Syntax | undefined;
}

/** A suffix or `format` parameter beats `Accept`, as in GeoServer. */
export function formatOf({ query, request }: Call, fallback: Syntax): Format {
  const named = query.all('format')[0]?.toLowerCase();
  if (named === 'xml' || named === 'json') return { syntax: named, type: `application/${named}` };
  for (const type of named === 'html' ? [] : acceptedTypes(request.headers.accept || '*/*')) {
    const syntax = syntaxOfType(type);
    if (syntax) return { syntax, type };
    if (type.endsWith('*')) return { syntax: fallback, type: `application/${fallback}` };
  }
  throw new HttpError(406, 'The answer can be application/xml or application/json');
}

/** Most wanted first; of two that are wanted alike, a named type comes before a wildcard. */
function acceptedTypes(accept: string): string[] {
  return accept
    .split(',')
    .map((entry) => ({ type: mediaTypeOf(entry), weight: Number(/;\s?q=([\d.]+)/.exec(entry)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight || Number(a.type.endsWith('*')) - Number(b.type.endsWith('*')))
    .map(({ type }) => type);
}
