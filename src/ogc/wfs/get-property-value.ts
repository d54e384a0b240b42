import { resolveAttribute } from '../../filter/bind.js';
import type { Operation } from '../model.js';
import { gmlValues, idReference } from '../output/gml.js';
import { invalidParameter } from '../refusal.js';
import { outputFormatOf } from './formats.js';
import { repeatedRequest } from './get-feature/paging.js';
import { parseFeatureRequest } from './get-feature/parse.js';
import { planFeatures, queriesOf, type FeaturePlan } from './get-feature/plan.js';
import { gmlOptions, streamFeatures } from './get-feature/respond.js';
import { requireType, visibleSchemaOf, wfsAction } from './names.js';
import { optionsOf } from './options.js';
import type { Pairs } from './query/encode.js';

interface ValuePlan extends FeaturePlan {
  readonly reference: string;
  readonly repeated: Pairs;
}

const action = wfsAction('GetPropertyValue');

/** Served from a GetFeature, which pages and counts where GeoServer's own GetPropertyValue fails to. */
export const getPropertyValue: Operation<ValuePlan> = {
  action,

  async plan(request, context) {
    const parsed = parseFeatureRequest(request, context.settings);
    if (parsed.version !== '2.0.0') throw invalidParameter('version', 'GetPropertyValue needs 2.0.0');
    if (outputFormatOf(parsed.outputFormat, parsed.version).name !== 'gml32') {
      throw invalidParameter('outputFormat', 'GetPropertyValue answers in GML 3.2 only');
    }
    const spelling = optionsOf(request).require('VALUEREFERENCE');
    const [query, ...others] = await queriesOf(parsed, context);
    const [name, ...joined] = query?.names ?? [];
    if (!query || !name || others.length + joined.length > 0) {
      throw invalidParameter('typeNames', 'expected one feature type');
    }

    const schema = visibleSchemaOf(await requireType(name, action, context));
    const reference = spelling === idReference ? spelling : resolveAttribute(spelling, schema)?.name;
    if (reference === undefined) throw invalidParameter('valueReference', `No such attribute: ${spelling}`);
    const propertyNames = reference === idReference ? [] : [reference];
    const plan = await planFeatures({ ...parsed, queries: [{ ...query, propertyNames }] }, action, context);
    const repeated = {
      ...repeatedRequest(request, plan, action.request),
      PROPERTYNAME: undefined,
      VALUEREFERENCE: reference,
    };
    return { ...plan, reference, repeated };
  },

  async respond(plan, context) {
    const rewriter = gmlValues(
      gmlOptions(plan, plan.repeated, context),
      plan.reference,
      plan.presentation.hits,
    );
    return { ...(await streamFeatures(plan, rewriter, context)), contentType: 'text/xml' };
  },
};
