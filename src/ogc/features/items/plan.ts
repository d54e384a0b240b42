import type { OgcContext, OgcRequest } from '../../model.js';
import { jsonFormat } from '../../wfs/formats.js';
import { planFeatures, type FeaturePlan } from '../../wfs/get-feature/plan.js';
import { wfsAction, type FeatureType } from '../../wfs/names.js';
import { queryOf } from '../../wfs/query/ids.js';
import { readCrs, type Crs } from '../crs.js';
import { collectionIdOf } from '../documents.js';
import type { ItemsQuery } from './parse.js';

export interface ItemsPlan extends FeaturePlan {
  /** The segments of the collection's URL. */
  readonly collection: readonly string[];
  readonly crs: Crs;
  readonly query: Partial<ItemsQuery>;
}

export const action = wfsAction('GetFeature');

export async function planItems(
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
