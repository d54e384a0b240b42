import { LRUCache } from 'lru-cache';
import type { Layer } from '../../../catalog/model.js';
import type { Filter } from '../../../filter/model.js';
import type { OgcContext } from '../../model.js';
import { ask } from '../answer.js';
import { ecqlOf } from '../../lists.js';

export interface ValueQuery {
  readonly layer: Layer;
  /** The rows that the caller may read. */
  readonly filter: Filter;
  /** Several where the dimension has an end, or where the catalog cannot tell which is behind it. */
  readonly attributes: readonly string[];
  readonly published: readonly string[];
}

interface Rows {
  readonly features: readonly { readonly properties: Readonly<Record<string, string | number | null>> }[];
}

const mostRows = 10_000;
const known = new LRUCache<string, string[]>({
  maxSize: 16_000_000,
  ttl: 60_000,
  sizeCalculation: (values, key) => key.length + 40 * values.length,
});

/** The values in some rows, or their range if there are too many rows to list. */
export async function visibleValues(query: ValueQuery, context: OgcContext): Promise<string[]> {
  const { layer, filter, attributes, published } = query;
  // The upstream may show each caller other rows.
  const key = JSON.stringify([context.access.caller.user, layer.qualifiedName, attributes, ecqlOf(filter)]);
  let values = known.get(key);
  if (!values) known.set(key, (values = await load(query, context)));
  if (attributes.length === 1) return values;
  const seen = new Set(values.map(valueKey));
  return published.filter((entry) => entry.split('/', 2).every((value) => seen.has(valueKey(value))));
}

/** Equal for two spellings of one number or time. */
export function valueKey(value: string): number | string {
  const number = Number.isNaN(Number(value)) ? Date.parse(value) : Number(value);
  return Number.isNaN(number) ? value : number;
}

async function load({ layer, filter, attributes }: ValueQuery, context: OgcContext): Promise<string[]> {
  const rows = async (count: number, order?: string): Promise<string[][]> => {
    const params = {
      SERVICE: 'WFS',
      VERSION: '1.1.0',
      REQUEST: 'GetFeature',
      TYPENAME: layer.qualifiedName,
      PROPERTYNAME: attributes.join(),
      CQL_FILTER: ecqlOf(filter),
      OUTPUTFORMAT: 'application/json',
      MAXFEATURES: String(count),
      SORTBY: order,
    };
    const { features } = JSON.parse(await (await ask({ path: '/wfs', params }, context)).text()) as Rows;
    return features.map(({ properties }) => attributes.flatMap((name) => properties[name]?.toString() ?? []));
  };
  const some = await rows(mostRows);
  if (some.length < mostRows || attributes.length > 1) {
    return [...new Set(some.flat())].sort((a, b) => Number(a) - Number(b) || a.localeCompare(b));
  }
  const ends = (await Promise.all(['A', 'D'].map((order) => rows(1, `${attributes[0]} ${order}`)))).flat(2);
  return ends.length === 2 ? [ends.join('/')] : [];
}
