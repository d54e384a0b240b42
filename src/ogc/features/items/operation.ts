import type { Geometry } from 'geojson';
import { idFilter } from '../../../filter/build.js';
import { swapAxes } from '../../../geometry/shapes/positions.js';
import type { OgcContext, OgcRequest, Operation } from '../../model.js';
import { membersOf } from '../../output/json-scan.js';
import { JsonCollection, type JsonTrailer } from '../../output/json.js';
import { bytesOfText } from '../../output/stream.js';
import { Refusal } from '../../refusal.js';
import { jsonFormat } from '../../wfs/formats.js';
import { wfsAction, type FeatureType } from '../../wfs/names.js';
import { planFeatures, type FeaturePlan } from '../../wfs/get-feature/plan.js';
import { queryOf } from '../../wfs/query/ids.js';
import { streamFeatures } from '../../wfs/get-feature/respond.js';
import { requireCollection } from '../collections.js';
import { readCrs, type Crs } from '../crs.js';
import { collectionIdOf, mediaTypes, urlOf, type Link } from '../documents.js';
import { parseItemsQuery, type ItemsQuery } from './parse.js';

interface ItemsPlan extends FeaturePlan {
  /** The segments of the collection's URL. */
  readonly collection: readonly string[];
  readonly crs: Crs;
  readonly query: Partial<ItemsQuery>;
}

const action = wfsAction('GetFeature');

export function items(collectionId: string): Operation<ItemsPlan> {
  return {
    action,

    async plan(request, context) {
      const type = await requireCollection(collectionId, { action, wants: 'data' }, context);
      return planItems(
        type,
        parseItemsQuery(request.params, type, context.settings.passParameters),
        request,
        context,
      );
    },

    async respond(plan, context) {
      const rewriter = new JsonCollection({
        views: plan.views,
        finishFeature: (feature) => inAxisOrder(feature, plan.crs),
        trailer: (upstream, returned) => trailerOf(plan, upstream, returned, context),
      });
      const { body } = await streamFeatures(plan, rewriter, context);
      return { status: 200, contentType: mediaTypes.geoJson, headers: headersOf(plan), body };
    },
  };
}

export function item(collectionId: string, featureId: string): Operation<ItemsPlan> {
  return {
    action,

    async plan(request, context) {
      const type = await requireCollection(collectionId, { action, wants: 'data' }, context);
      // GDAL and people leave out the type that GeoServer's ids begin with.
      const ids = featureId.startsWith(`${type.layer.name}.`)
        ? [featureId]
        : [featureId, `${type.layer.name}.${featureId}`];
      return planItems(type, { filter: idFilter(ids), limit: 1 }, request, context);
    },

    async respond(plan, context) {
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
    },
  };
}

async function planItems(
  { layer, detail }: FeatureType,
  query: Partial<ItemsQuery>,
  { params }: OgcRequest,
  context: OgcContext,
): Promise<ItemsPlan> {
  const crs = readCrs(params, 'crs');
  const all = queryOf([{ prefix: layer.workspace, local: layer.name }]);
  const { filter = all.filter, sortBy = all.sortBy, propertyNames, limit, offset } = query;
  const srsName = detail.geometry === undefined ? undefined : `EPSG:${crs.srid}`;
  const request = {
    version: '2.0.0',
    queries: [{ ...all, filter, sortBy, propertyNames, srsName }],
    outputFormat: jsonFormat.name,
    hits: false,
    count: limit,
    startIndex: offset,
    formatOptions: new Map<string, string>(),
    passed: params.pick(context.settings.passParameters),
  } as const;
  const plan = await planFeatures(request, action, context);
  return { ...plan, collection: ['collections', collectionIdOf(layer, context)], crs, query };
}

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
