import type { OgcContext, OgcRequest } from '../../model.js';
import { wfsPath } from '../endpoint.js';
import { listsItsAttributes, selectionPairs, type Pairs } from '../query/encode.js';
import { printFormatOptions } from './format-options.js';
import { selectionKeys, storedQueryIdOf } from './parse-kvp.js';
import type { FeaturePlan } from './plan.js';

/** The client's own request as key-value pairs, less its place in the result. */
export function repeatedRequest(request: OgcRequest, plan: FeaturePlan, operation: string): Pairs {
  const { version, outputFormat, formatOptions, passed } = plan.presentation;
  const asked = plan.queries.map((query) => query.asked);
  const isRewritten = request.xml !== undefined || storedQueryIdOf(request.params) !== undefined;
  // No link can spell a name that holds a separator. The first page is served all the same.
  const selection =
    isRewritten && asked.every(listsItsAttributes)
      ? selectionPairs(asked, version)
      : request.params.pick(selectionKeys);
  const pairs: Pairs = {
    ...passed,
    service: 'WFS',
    version,
    request: operation,
    ...selection,
    outputFormat: request.params.get('OUTPUTFORMAT') ?? outputFormat,
    format_options: printFormatOptions(formatOptions),
  };
  return Object.fromEntries(Object.entries(pairs).map(([key, value]) => [key.toUpperCase(), value]));
}

/** Makes the proxy's link for one of the upstream's. Nothing is taken from that but the page's two numbers. */
export function pageLink(upstreamLink: string, repeated: Pairs, context: OgcContext): string {
  const numberOf = (key: string): string | undefined =>
    new RegExp(`[?&](?:amp;)?${key}=(\\d+)`, 'i').exec(upstreamLink)?.[1];
  const size = numberOf('(?:COUNT|MAXFEATURES)');
  const sizeKey = repeated.VERSION === '2.0.0' ? 'COUNT' : 'MAXFEATURES';
  return context.links.to(wfsPath(context), {
    ...repeated,
    [sizeKey]: size,
    STARTINDEX: numberOf('STARTINDEX'),
  });
}
