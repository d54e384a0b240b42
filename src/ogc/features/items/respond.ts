import type { Geometry } from 'geojson';
import { swapAxes } from '../../../geometry/shapes/positions.js';
import type { OgcContext, Reply } from '../../model.js';
import { membersOf } from '../../output/json-scan.js';
import { JsonCollection, type JsonTrailer } from '../../output/json.js';
import { bytesOfText } from '../../output/stream.js';
import { Refusal } from '../../refusal.js';
import { streamFeatures } from '../../wfs/get-feature/respond.js';
import type { Crs } from '../crs.js';
import { mediaTypes, urlOf, type Link } from '../documents.js';
import type { ItemsPlan } from './plan.js';

function trailerOf(
  plan: ItemsPlan,
  { numberMatched, timeStamp }: JsonTrailer,
  returned: number,
  context: OgcContext,
): object {
  const { limit = 0, offset = 0, repeated } = plan.query;
  const page = (rel: string, start: number): Link => {
    const params = { ...repeated, limit: String(limit), offset: start > 0 ? String(start) : undefined };
    return { href: urlOf(context, [...plan.collection, 'items'], params), rel, type: mediaTypes.geoJson };
  };
  // A layer can be set not to count its rows.
  const matched = typeof numberMatched === 'number' ? numberMatched : undefined;
  const hasNext = returned > 0 && (matched === undefined || offset + returned < matched);
  const links = [page('self', offset), collectionLink(plan, context)];
  if (hasNext) links.push(page('next', offset + returned));
  if (offset > 0) links.push(page('prev', offset - limit));
  return { numberMatched: matched, numberReturned: returned, timeStamp, links };
}

function collectionLink({ collection }: ItemsPlan, context: OgcContext): Link {
  return { href: urlOf(context, collection), rel: 'collection', type: mediaTypes.json };
}

function headersOf({ crs }: ItemsPlan): Record<string, string> {
  return { 'content-crs': `<${crs.uri}>` };
}

/** GeoServer's GeoJSON always has x first, and this standard follows the CRS. */
function inAxisOrder(feature: string, { northFirst }: Crs): string {
  if (!northFirst) return feature;
  const members = membersOf(feature).flatMap(({ key, start, valueStart, end }) => {
    if (key !== 'geometry') return key === 'bbox' ? [] : feature.slice(start, end);
    const geometry = JSON.parse(feature.slice(valueStart, end)) as Geometry | null;
    return `"geometry":${JSON.stringify(geometry && swapAxes(geometry))}`;
  });
  return `{${members.join(',')}}`;
}

export async function respondWithItems(plan: ItemsPlan, context: OgcContext): Promise<Reply> {
  const rewriter = new JsonCollection({
    views: plan.views,
    finishFeature: (feature) => inAxisOrder(feature, plan.crs),
    trailer: (upstream, returned) => trailerOf(plan, upstream, returned, context),
  });
  const { body } = await streamFeatures(plan, rewriter, context);
  return { status: 200, contentType: mediaTypes.geoJson, headers: headersOf(plan), body };
}

export async function respondWithItem(
  plan: ItemsPlan,
  featureId: string,
  context: OgcContext,
): Promise<Reply> {
  let found: string | undefined;
  const keep = (feature: string): string => {
    found ??= inAxisOrder(feature, plan.crs);
    return '';
  };
  await streamFeatures(
    plan,
    new JsonCollection({ views: plan.views, finishFeature: keep, trailer: () => ({}) }),
    context,
  );
  if (found === undefined) throw new Refusal('NOT_FOUND', `Unknown feature ${featureId}`);
  const self = {
    href: urlOf(context, [...plan.collection, 'items', featureId]),
    rel: 'self',
    type: mediaTypes.geoJson,
  };
  const links = bytesOfText(JSON.stringify([self, collectionLink(plan, context)]));
  const body = Buffer.from(`${found.slice(0, -1)},"links":${links}}`, 'latin1');
  return { status: 200, contentType: mediaTypes.geoJson, headers: headersOf(plan), body };
}
