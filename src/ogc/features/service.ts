import type { Action } from '../../policy/model.js';
import type { OgcContext, OgcService, Operation, Plan } from '../model.js';
import { Refusal, invalidParameter } from '../refusal.js';
import { wfsAction } from '../wfs/names.js';
import { allCollections, oneCollection, queryables } from './collections.js';
import { jsonReply, mediaTypes } from './documents.js';
import { featuresException } from './exception.js';
import { item, items } from './items/operation.js';
import { conformance, landingPage } from './landing.js';
import { apiDefinition } from './openapi.js';

interface DocumentPlan extends Plan {
  readonly document: object;
}

const listing = wfsAction('GetCapabilities');
const describing = wfsAction('DescribeFeatureType');

/** OGC API Features, served from the upstream's WFS. Each resource is decided as the WFS operation that it is like. */
export const featuresService: OgcService = {
  operation({ subpath, params }) {
    if (!/json/i.test(params.get('F') ?? 'json')) throw invalidParameter('f', 'only JSON is served');
    const operation = operationAt(subpath.at(-1) === '' ? subpath.slice(0, -1) : subpath);
    if (operation) return operation;
    throw new Refusal('NOT_FOUND', 'There is no such resource');
  },

  exception: featuresException,
};

function operationAt([resource, id, part, featureId, ...rest]: readonly string[]): Operation | undefined {
  if (resource === undefined) return document(listing, landingPage);
  if (id === undefined) {
    if (resource === 'api' || resource === 'openapi') {
      return document(listing, apiDefinition, mediaTypes.openApi);
    }
    if (resource === 'conformance') return document(listing, () => conformance);
    return resource === 'collections'
      ? document(listing, (context) => allCollections(listing, context))
      : undefined;
  }
  if (resource !== 'collections' || rest.length > 0) return undefined;
  if (part === undefined) return document(listing, (context) => oneCollection(id, listing, context));
  if (part === 'items') return featureId === undefined ? items(id) : item(id, featureId);
  if (part !== 'queryables' || featureId !== undefined) return undefined;
  return document(describing, (context) => queryables(id, describing, context), mediaTypes.schema);
}

function document(
  action: Action,
  build: (context: OgcContext) => object | Promise<object>,
  contentType?: string,
): Operation<DocumentPlan> {
  return {
    action,
    plan: async (_request, context) => ({ requests: [], steps: [], document: await build(context) }),
    respond: async (plan) => jsonReply(plan.document, contentType),
  };
}
