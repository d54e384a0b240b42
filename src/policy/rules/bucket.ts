import { type Assign, type IntMap, valuesOf } from './int-map.js';

export interface Identified {
  readonly id: number;
}

/** The items that share a hash, by id. Nearly always there is one, and it then stands for itself. */
export type Bucket<T extends Identified> = T | IntMap<T>;

export function itemsOf<T extends Identified>(bucket: Bucket<T>): T[] {
  return bucket === undefined || Array.isArray(bucket) ? valuesOf<T>(bucket) : [bucket];
}

/** How a table is changed: whether the item goes in or out, and whether maps are copied. */
export interface Filing {
  readonly present: boolean;
  readonly assign: Assign;
}

export function fileIn<T extends Identified>(
  bucket: Bucket<T>,
  item: T,
  { present, assign }: Filing,
): Bucket<T> {
  const value = present ? item : undefined;
  if (Array.isArray(bucket)) return assign<T>(bucket, item.id, value);
  if (bucket === undefined || bucket.id === item.id) return value;
  return assign(assign<T>(undefined, bucket.id, bucket), item.id, value);
}
