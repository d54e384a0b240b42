const bits = 5;
const mask = (1 << bits) - 1;

interface Leaf<V> {
  readonly key: number;
  readonly value: V;
}

type Branch<V> = IntMap<V>[];

/**
 * An immutable map from natural numbers, as a trie of their digits. A change copies one path and
 * shares the rest. `undefined` is the empty map, and a map of one costs one small object.
 */
export type IntMap<V> = Leaf<V> | Branch<V> | undefined;

/** Ids may outgrow the 32 bits that shifts work on. */
const digit = (key: number, shift: number): number => (shift < 30 ? key >>> shift : key / 2 ** shift) & mask;

export function lookUp<V>(map: IntMap<V>, key: number): V | undefined {
  let node = map;
  for (let shift = 0; Array.isArray(node); shift += bits) node = node[digit(key, shift)];
  return node?.key === key ? node.value : undefined;
}

/** A map in which `key` has `value`, or is absent if that is `undefined`. */
export function assign<V>(map: IntMap<V>, key: number, value: V | undefined, shift = 0): IntMap<V> {
  if (!Array.isArray(map)) {
    if (!map || map.key === key) return value === undefined ? undefined : { key, value };
    if (value === undefined) return map;
  }
  const branch = Array.isArray(map) ? map.slice() : branchOf(map, shift);
  const at = digit(key, shift);
  branch[at] = assign(branch[at], key, value, shift + bits);
  return value !== undefined || branch.some(Boolean) ? branch : undefined;
}

/** Adds to a counter, which is absent while it is zero. */
export function count(map: IntMap<number>, key: number, by: number): IntMap<number> {
  return assign(map, key, (lookUp(map, key) ?? 0) + by || undefined);
}

export function forEachValue<V>(map: IntMap<V>, visit: (value: V) => void): void {
  if (Array.isArray(map)) for (const child of map) forEachValue(child, visit);
  else if (map) visit(map.value);
}

function branchOf<V>(leaf: Leaf<V>, shift: number): Branch<V> {
  const branch: Branch<V> = new Array<IntMap<V>>(mask + 1).fill(undefined);
  branch[digit(leaf.key, shift)] = leaf;
  return branch;
}
