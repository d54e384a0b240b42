import { encodeQuery } from '../../../upstream/encode.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import type { OgcContext, OgcRequest } from '../../model.js';
import { planCoverage } from '../../wcs/get-coverage/plan.js';
import { jsonFormat } from '../../wfs/formats.js';
import { parseFeatureRequest } from '../../wfs/get-feature/parse.js';
import { planFeatures, queriesOf } from '../../wfs/get-feature/plan.js';
import { isLimited } from '../../wfs/query/limits.js';
import { type Source, wpsAction } from '../model.js';
import { type Consumer, staysWithin } from './readers.js';
import { internalBase } from './references.js';

const action = wpsAction('Execute');

/** A reference to the layer where that is known to be safe, and otherwise a plan to send the limited rows along. */
export async function featureSource(
  request: OgcRequest,
  consumer: Consumer,
  context: OgcContext,
): Promise<Source> {
  const written = parseFeatureRequest(request, context.settings);
  // GeoServer gives a process the first query's features, and no count or format.
  const queries = (await queriesOf(written, context)).slice(0, 1);
  const asked = { ...written, queries, hits: false, formatOptions: new Map<string, string>() };
  // Inside a process it reads no WFS 2.0, whose axis order is that of 1.1. Only a join needs 2.0.
  const version = asked.version === '2.0.0' ? '1.1.0' : asked.version;
  if (queries.every(({ names }) => names.length === 1)) {
    const plan = await planFeatures({ ...asked, version, outputFormat: undefined }, action, context);
    const isSafe = plan.queries.every(
      (query) => !isLimited(query.asked.types[0]) || staysWithin(query, consumer),
    );
    const reference = isSafe && referenceTo('wfs', plan.requests[0]);
    if (reference) return reference;
  }
  const plan = await planFeatures({ ...asked, outputFormat: jsonFormat.name }, action, context);
  return { kind: 'features', plan };
}

export async function coverageSource(request: OgcRequest, context: OgcContext): Promise<Source> {
  const plan = await planCoverage(request, action, context);
  // Inside a process, whether a mosaic's filter holds depends on the order in which inputs are read.
  const isWhole = plan.area === null && plan.asGeoTiff.params?.CQL_FILTER === undefined;
  return (isWhole && referenceTo('wcs', plan.asGeoTiff)) || { kind: 'coverage', plan };
}

/**
 * Key-value pairs, which a process reads with the service's own parser. It reads XML with another, which takes a
 * GML 2 geometry in a filter for none. It reads escapes as Latin-1, so other letters than ASCII go unescaped, and
 * a request with a blank or control character among them cannot be a reference.
 */
function referenceTo(service: string, { params = {}, xml }: UpstreamRequest): Source | undefined {
  const query = encodeQuery(params).replace(/(?:%[89A-F][\dA-F])+/g, decodeURIComponent);
  if (xml !== undefined || /[\p{Z}\p{C}]/u.test(query)) return undefined;
  return { kind: 'reference', href: `${internalBase}/${service}?${query}`, headers: [] };
}
