import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { exclude } from '../../../filter/build.js';
import { mediaTypeOf } from '../../../text/decode.js';
import type { Send, UpstreamRequest, UpstreamResponse } from '../../../upstream/model.js';
import type { OgcContext, Reply } from '../../model.js';
import { CsvRows } from '../../output/csv.js';
import { gmlCollection, type GmlOptions } from '../../output/gml.js';
import { JsonCollection } from '../../output/json.js';
import { opaqueCopy } from '../../output/opaque.js';
import { ShapefileArchive } from '../../output/shapefile.js';
import { brokenAnswer, rewriteBody, type Rewriter } from '../../output/stream.js';
import { Refusal } from '../../refusal.js';
import { expectSuccess, passedHeaders } from '../../upstream-answer.js';
import { selectionPairs, type Pairs } from '../query/encode.js';
import type { WfsVersion } from '../version.js';
import { csvSeparatorOf } from './format-options.js';
import { joinsLimitedRows, withRowsConfirmed } from './joined-rows.js';
import { pageLink } from './paging.js';
import type { FeaturePlan } from './plan.js';

/** Sends a plan's request, and streams the answer through a rewriter. */
export async function streamFeatures(
  plan: FeaturePlan,
  rewriter: Rewriter,
  context: OgcContext,
): Promise<Reply> {
  const { requests, queries, witness } = plan;
  const confirmed = ({ stream }: Page): Readable =>
    Readable.from(withRowsConfirmed(stream(), queries, context));
  if (witness) await finished(confirmed(await fetchPage(witness, plan, context)).resume());
  const page = await fetchPage(requests[0], plan, context);
  const { response } = page;
  // A login page, or an alias of a format whose links would pass unread.
  const type = mediaTypeOf(response.contentType);
  if (
    rewriter === opaqueCopy &&
    (type === 'text/html' || /gml|^application\/json$/.test(response.contentType))
  ) {
    response.discard();
    throw brokenAnswer(`${plan.format.name} came as ${type}`);
  }
  const isUnchecked = !witness && queries.some(joinsLimitedRows);
  const body = await rewriteBody(isUnchecked ? confirmed(page) : page.stream(), rewriter);
  return { status: 200, contentType: response.contentType, headers: passedHeaders(response), body };
}

interface Page {
  readonly response: UpstreamResponse;
  /** Stands in for the response's own. */
  readonly stream: () => Readable;
}

/** GeoServer's words for a page past the end: of one type, and of a join. */
const pastEnd = /Reader has already been closed|Can handle \d+ attributes only/;

/** Over a database, GeoServer fails on a page past the end where it evaluates part of the filter itself. */
async function fetchPage(
  request: UpstreamRequest,
  { queries, presentation: { version } }: FeaturePlan,
  { send }: OgcContext,
): Promise<Page> {
  try {
    const response = await expectSuccess(await send(request));
    return { response, stream: () => response.stream() };
  } catch (error) {
    const isPastEnd = error instanceof Refusal && pastEnd.test(String(error.cause));
    if (!isPastEnd || queries.length > 1 || !request.params?.startIndex || request.xml) throw error;
    // A join cannot take the filter EXCLUDE, so its centre stands in for it.
    const nothing = queries.map(({ limited: { types, srsName, propertyNames } }) => ({
      types: [types[0]] as const,
      aliases: [],
      filter: exclude,
      sortBy: [],
      srsName,
      propertyNames: types.length > 1 ? undefined : propertyNames,
    }));
    const pairs = selectionPairs(nothing, version);
    const response = await expectSuccess(await send({ ...request, params: { ...request.params, ...pairs } }));
    const empty = (await response.buffer()).toString('latin1');
    const total = empty.search(noneMatched) === -1 ? undefined : await totalOf(request, version, send);
    const body = total === undefined ? empty : empty.replace(noneMatched, total);
    return { response, stream: () => Readable.from([Buffer.from(body, 'latin1')]) };
  }
}

/** The totals of an empty page, in GML 3.2 and in GeoJSON. */
const noneMatched = /(?<= numberMatched="|"(?:numberMatched|totalFeatures)":)0/g;

/** How many rows a request matches, as its first page tells. */
async function totalOf(request: UpstreamRequest, version: WfsVersion, send: Send): Promise<string> {
  const first = { startIndex: undefined, [version === '2.0.0' ? 'count' : 'maxFeatures']: '1' };
  const response = await expectSuccess(await send({ ...request, params: { ...request.params, ...first } }));
  const text = await response.text();
  // GeoJSON has its totals after the features, whose attributes may have any name.
  const total = response.contentType.includes('json')
    ? [...text.matchAll(/"totalFeatures":(\d+)/g)].at(-1)?.[1]
    : / numberMatched="(\d+)"/.exec(text)?.[1];
  if (total === undefined) throw brokenAnswer('the first page has no count', text);
  return total;
}

/** The rewriter for a feature collection. Its paging links are made of `repeated`. */
export function collectionRewriter(plan: FeaturePlan, repeated: Pairs, context: OgcContext): Rewriter {
  const { format, views } = plan;
  if (format.kind === 'gml') return gmlCollection(gmlOptions(plan, repeated, context));
  if (format.kind === 'shapefile') return new ShapefileArchive();
  if (format.kind === 'csv' && views[0]) {
    return new CsvRows(views[0], csvSeparatorOf(plan.presentation.formatOptions));
  }
  if (format.kind !== 'json') return opaqueCopy;
  return new JsonCollection({
    views,
    trailer: (upstream) => ({
      ...upstream,
      links: upstream.links?.map((link) => ({ ...link, href: pageLink(link.href, repeated, context) })),
    }),
  });
}

export function gmlOptions({ format, views }: FeaturePlan, repeated: Pairs, context: OgcContext): GmlOptions {
  return {
    views,
    version: format.kind === 'gml' ? format.version : '3.2',
    links: context.links,
    pageLink: (link) => pageLink(link, repeated, context),
  };
}
