import { z } from 'zod';
import type { Filter } from '../../../filter/model.js';
import { limits } from '../../../limits.js';
import { xmlDocument } from '../../../xml/write.js';
import type { OgcContext } from '../../model.js';
import { brokenAnswer } from '../../output/stream.js';
import { expectSuccess } from '../../upstream-answer.js';
import { wfsPath } from '../endpoint.js';
import type { FeatureType } from '../names.js';
import { requestElement } from '../query/encode.js';
import type { Presentation, SortKey } from '../query/model.js';
import { upstreamVersion } from './encode.js';

export interface RowQuery {
  readonly type: FeatureType;
  readonly filter: Filter;
  readonly sortBy?: readonly SortKey[];
}

const collection = z.object({ features: z.array(z.object({ id: z.string() })) });

/**
 * The ids of the rows that match, up to one more than the limit on edited features. The filter goes in the
 * encoding of the edit that follows, so that both mean the same.
 */
export async function readIds(
  queries: readonly RowQuery[],
  context: OgcContext,
  { count = Infinity, startIndex }: Pick<Presentation, 'count' | 'startIndex'> = {},
): Promise<string[]> {
  if (queries.every(({ filter }) => filter.kind === 'exclude')) return [];
  const presentation: Presentation = {
    version: upstreamVersion,
    outputFormat: 'application/json',
    hits: false,
    count: Math.min(count, limits.editedFeatures + 1),
    startIndex,
    formatOptions: new Map(),
    passed: {},
  };
  const typed = queries.map(({ type, filter, sortBy = [] }) => {
    // No list at all would fetch every attribute.
    const cheap = type.detail.attributes.find(({ name, type }) => type !== 'geometry' && /^\w+$/.test(name));
    return { types: [type] as const, aliases: [], filter, sortBy, propertyNames: cheap && [cheap.name] };
  });
  const xml = xmlDocument(
    requestElement({ operation: 'GetFeature', presentation, queries: typed }, context.catalog),
  );
  const text = await (await expectSuccess(await context.send({ path: wfsPath(context), xml }))).text();
  try {
    return collection.parse(JSON.parse(text)).features.map(({ id }) => id);
  } catch {
    throw brokenAnswer('the rows to edit did not come as GeoJSON');
  }
}
