const bits = 5;
const width = 1 << bits;

/** Keys and values in turn. With no object for each pair, a large map takes a third of the memory. */
type Page<V> = (number | V)[];
type Branch<V> = IntMap<V>[];

/**
 * An immutable map from natural numbers: a trie of their digits that ends in short pages. A change
 * copies one path and shares the rest. `undefined` is the empty map.
 */
export type IntMap<V> = Page<V> | Branch<V> | undefined;

/** Gives a map in which `key` has `value`, or is absent if that is `undefined`. */
export type Assign = <V>(map: IntMap<V>, key: number, value: V | undefined) => IntMap<V>;

export const assign: Assign = (map, key, value) => write(map, key, value, 0, true);

/** Changes the map itself, so it is only for one that is still being built. */
export const assignInPlace: Assign = (map, key, value) => write(map, key, value, 0, false);

export function lookUp<V>(map: IntMap<V>, key: number): V | undefined {
  let node = map;
  for (let shift = 0; node && !isPage(node); shift += bits) node = node[digit(key, shift)];
  return node?.[indexIn(node, key) + 1] as V | undefined;
}

export function valuesOf<V>(map: IntMap<V>, values: V[] = []): V[] {
  if (!map) return values;
  if (isPage(map)) for (let at = 1; at < map.length; at += 2) values.push(map[at] as V);
  else for (const child of map) valuesOf(child, values);
  return values;
}

function isPage<V>(node: Page<V> | Branch<V>): node is Page<V> {
  return typeof node[0] === 'number';
}

/** Ids may outgrow the 32 bits that shifts work on. */
function digit(key: number, shift: number): number {
  return (shift < 30 ? key >>> shift : key / 2 ** shift) & (width - 1);
}

/** The length of the page if the key is not in it. */
function indexIn<V>(page: Page<V>, key: number): number {
  let at = 0;
  while (at < page.length && page[at] !== key) at += 2;
  return at;
}

function write<V>(
  map: IntMap<V>,
  key: number,
  value: V | undefined,
  shift: number,
  copy: boolean,
): IntMap<V> {
  if (!map) return value === undefined ? undefined : [key, value];
  if (isPage(map)) {
    const at = indexIn(map, key);
    const page = value === undefined ? map.toSpliced(at, 2) : map.toSpliced(at, 2, key, value);
    if (page.length > 2 * width) return split(page, shift);
    return page.length > 0 ? page : undefined;
  }
  const branch = copy ? map.slice() : map;
  const at = digit(key, shift);
  branch[at] = write(branch[at], key, value, shift + bits, copy);
  return value !== undefined || branch.some(Boolean) ? branch : undefined;
}

function split<V>(page: Page<V>, shift: number): IntMap<V> {
  const branch: Branch<V> = new Array<IntMap<V>>(width).fill(undefined);
  for (let at = 0; at < page.length; at += 2) {
    write<V>(branch, page[at] as number, page[at + 1] as V, shift, false);
  }
  return branch;
}
