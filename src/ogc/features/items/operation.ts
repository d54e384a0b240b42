import { idFilter } from '../../../filter/build.js';
import type { Operation } from '../../model.js';
import { requireCollection } from '../collections.js';
import { parseItemsQuery } from './parse.js';
import { type ItemsPlan, action, planItems } from './plan.js';
import { respondWithItems, respondWithItem } from './respond.js';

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

    respond: respondWithItems,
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

    respond: (plan, context) => respondWithItem(plan, featureId, context),
  };
}
