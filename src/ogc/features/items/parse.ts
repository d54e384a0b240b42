import type { Attribute } from '../../../catalog/model.js';
import { allOf } from '../../../filter/build.js';
import type { Params } from '../../params.js';
import { invalidParameter } from '../../refusal.js';
import type { FeatureType } from '../../wfs/names.js';
import { readableAttributes } from '../../wfs/query/limits.js';
import type { Selection } from '../../wfs/query/model.js';
import { bboxFilter, cqlFilter, datetimeFilter, propertyFilter } from './filters.js';

export const pageSize = { default: 100, maximum: 10_000 } as const;

export interface ItemsQuery extends Pick<Selection, 'filter' | 'propertyNames' | 'sortBy'> {
  readonly limit: number;
  readonly offset: number;
  /** The client's parameters but for the page, for links. */
  readonly repeated: Readonly<Record<string, string>>;
}

const repeatedKeys = [
  'BBOX',
  'BBOX-CRS',
  'DATETIME',
  'FILTER',
  'FILTER-LANG',
  'FILTER-CRS',
  'SORTBY',
  'PROPERTIES',
  'CRS',
  'F',
];
const ownKeys = new Set([...repeatedKeys, 'LIMIT', 'OFFSET', 'STARTINDEX', 'AUTHKEY']);

/** Any other key must be a property. A hidden one is as unknown as a misspelt one. */
export function parseItemsQuery(params: Params, type: FeatureType, passed: readonly string[]): ItemsQuery {
  const attributes = readableAttributes(type);
  const repeated = Object.entries(params.pick([...repeatedKeys, ...passed])).map(
    ([key, value]): [string, string] => [key.toLowerCase(), value],
  );
  const filters = [
    bboxFilter(params),
    datetimeFilter(params.get('DATETIME'), timeOf(type, attributes)),
    cqlFilter(params),
  ];
  for (const [key, value] of params.entries()) {
    if (ownKeys.has(key) || passed.includes(key)) continue;
    const property = attributes.find(({ name, type }) => type !== 'geometry' && name.toUpperCase() === key);
    if (!property) throw invalidParameter(key.toLowerCase(), 'there is no such parameter or property');
    filters.push(propertyFilter(property, value));
    repeated.push([property.name, value]);
  }
  const geometry = attributes.filter(({ name }) => name === type.detail.geometry).map(({ name }) => name);
  return {
    filter: allOf(filters),
    propertyNames: listOf(params.get('PROPERTIES'))?.concat(geometry),
    sortBy: (listOf(params.get('SORTBY')) ?? []).map((key) => ({
      name: key.replace(/^[+-]/, ''),
      descending: key.startsWith('-'),
    })),
    limit: Math.min(params.integer('LIMIT', 1) ?? pageSize.default, pageSize.maximum),
    offset: params.integer('OFFSET') ?? params.integer('STARTINDEX') ?? 0,
    repeated: Object.fromEntries(repeated),
  };
}

/** The attribute behind the layer's TIME dimension, else its first date or time. */
function timeOf({ detail }: FeatureType, attributes: readonly Attribute[]): Attribute | undefined {
  const times = attributes.filter(({ type }) => type === 'date' || type === 'datetime');
  return times.find(({ name }) => name === detail.dimensions.get('time')?.[0]) ?? times[0];
}

function listOf(text: string | undefined): string[] | undefined {
  return text?.split(',').map((item) => item.trim());
}
