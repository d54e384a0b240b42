import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { Catalog } from '../../catalog/model.js';
import type { DiagnosisParts } from '../../diagnosis/parts.js';
import { bindFilter } from '../../filter/bind.js';
import { include } from '../../filter/build.js';
import type { Filter } from '../../filter/model.js';
import { parseRuleFilter } from '../../filter/rule.js';
import { InputError, messageOf } from '../../text/input-error.js';
import { featureReader, type ReadFeatures } from './feature-query.js';
import { apiRoute } from './route.js';
import { filterCheck, type FilterCheck } from './shapes/catalog.js';

export function filterRoutes(app: FastifyInstance, parts: DiagnosisParts): void {
  apiRoute(app, {
    method: 'POST',
    path: '/filters/check',
    summary: "Check a rule's CQL, and count the features that it matches",
    body: z.strictObject({
      cql: z.string(),
      layer: z.string().optional().describe('With its workspace prefix'),
    }),
    response: filterCheck,
    async handle({ body: { cql, layer = '' }, request }): Promise<FilterCheck> {
      try {
        const read = featureReader(parts, request.principal);
        return await count(parseRuleFilter(cql), layer, parts.catalogs.current(), read);
      } catch (error) {
        if (error instanceof InputError) return { error: error.reason, position: error.position };
        return { uncounted: `GeoServer did not count: ${messageOf(error)}` };
      }
    },
  });
}

async function count(
  filter: Filter,
  name: string,
  catalog: Catalog | undefined,
  read: ReadFeatures,
): Promise<FilterCheck> {
  const layer = catalog?.layers.get(name);
  if (!catalog || !layer) return { uncounted: 'Only the features of a published layer can be counted' };
  const detail = await catalog.describe(layer);
  if (detail.type !== 'vector') return { uncounted: 'This layer has no features to count' };
  const bound = bindFilter(filter, { detail, readable: () => true, axisOrder: 'xy' });
  // Any small attribute will do, to leave the geometry at home.
  const attribute = detail.attributes.find(
    ({ name, type }) => type !== 'geometry' && /^\w+$/.test(name),
  )?.name;
  const [some, all] = await Promise.all(
    [bound, include].map((each) => read({ layer, filter: each, limit: 1, attribute })),
  );
  if (some?.matched === undefined) {
    return { uncounted: 'GeoServer does not count the features of this layer' };
  }
  return { matched: some.matched, total: all?.matched };
}
