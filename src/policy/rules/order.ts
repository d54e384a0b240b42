import { assign, type IntMap, lookUp } from './int-map.js';

const blockSize = 256;

/** A run of neighbours. A shift moves the run whole by changing `offset` alone. */
interface Block {
  readonly key: number;
  readonly offset: number;
  readonly ids: readonly number[];
  readonly priorities: readonly number[];
}

export interface Place {
  readonly id: number;
  readonly priority: number;
}

/**
 * Ids in the order of their priorities, ties by id. Immutable: a change copies one block and the
 * short list of blocks, so that shifting 100,000 priorities takes microseconds.
 */
export class Order {
  private blocksByKey?: Map<number, Block>;

  private constructor(
    readonly size: number,
    private readonly blocks: readonly Block[],
    private readonly blockKeys: IntMap<number>,
    private readonly nextKey: number,
  ) {}

  static of(places: readonly Place[]): Order {
    const sorted = places.toSorted(byPlace);
    const blocks: Block[] = [];
    let blockKeys: IntMap<number>;
    for (let start = 0; start < sorted.length; start += blockSize) {
      const run = sorted.slice(start, start + blockSize);
      const key = blocks.length;
      blocks.push({ key, offset: 0, ids: run.map((p) => p.id), priorities: run.map((p) => p.priority) });
      for (const { id } of run) blockKeys = assign(blockKeys, id, key);
    }
    return new Order(sorted.length, blocks, blockKeys, blocks.length);
  }

  /** NaN for an id that is not in the order. */
  priorityOf(id: number): number {
    this.blocksByKey ??= new Map(this.blocks.map((block) => [block.key, block]));
    const block = this.blocksByKey.get(lookUp(this.blockKeys, id) ?? -1);
    return block ? placeAt(block, block.ids.indexOf(id)).priority : NaN;
  }

  /** The places from an index on. */
  *from(index: number): Generator<Place> {
    let skip = index;
    for (const block of this.blocks) {
      for (let at = Math.max(skip, 0); at < block.ids.length; at++) yield placeAt(block, at);
      skip -= block.ids.length;
    }
  }

  countBelow(priority: number): number {
    const { index, at } = this.locate({ priority, id: -1 });
    return this.blocks.slice(0, index).reduce((sum, block) => sum + block.ids.length, at);
  }

  /** The id must be new to the order. */
  insert(place: Place): Order {
    const { index, at } = this.locate(place);
    const old = this.blocks[index];
    if (!old) return Order.of([place]);
    const block = {
      ...old,
      ids: old.ids.toSpliced(at, 0, place.id),
      priorities: old.priorities.toSpliced(at, 0, place.priority - old.offset),
    };
    let blockKeys = assign(this.blockKeys, place.id, block.key);
    if (block.ids.length < 2 * blockSize) {
      return new Order(this.size + 1, this.blocks.with(index, block), blockKeys, this.nextKey);
    }
    const upper = { ...slice(block, blockSize), key: this.nextKey };
    for (const id of upper.ids) blockKeys = assign(blockKeys, id, upper.key);
    const blocks = this.blocks.toSpliced(index, 1, slice(block, 0, blockSize), upper);
    return new Order(this.size + 1, blocks, blockKeys, this.nextKey + 1);
  }

  remove(id: number): Order {
    const key = lookUp(this.blockKeys, id);
    const index = key === undefined ? -1 : this.blocks.findIndex((block) => block.key === key);
    const old = this.blocks[index];
    if (!old) return this;
    const at = old.ids.indexOf(id);
    const block = { ...old, ids: old.ids.toSpliced(at, 1), priorities: old.priorities.toSpliced(at, 1) };
    const blocks = block.ids.length > 0 ? this.blocks.with(index, block) : this.blocks.toSpliced(index, 1);
    return new Order(this.size - 1, blocks, assign(this.blockKeys, id, undefined), this.nextKey);
  }

  /** Every priority from `from` on gains `by`, which must be positive to keep the order. */
  shift(from: number, by: number): Order {
    const { index, at } = this.locate({ priority: from, id: -1 });
    const blocks = this.blocks.map((block, i) => {
      if (i < index) return block;
      if (i > index || at === 0) return { ...block, offset: block.offset + by };
      return { ...block, priorities: block.priorities.map((p, j) => (j < at ? p : p + by)) };
    });
    return new Order(this.size, blocks, this.blockKeys, this.nextKey);
  }

  /** Where a place belongs: the index of a block, and the index in that block. */
  private locate(place: Place): { index: number; at: number } {
    const isBefore = (block: Block | undefined, at: number): boolean =>
      block !== undefined && byPlace(placeAt(block, at), place) < 0;
    const starting = countWhile(this.blocks.length, (i) => isBefore(this.blocks[i], 0));
    const index = Math.max(starting - 1, 0);
    const block = this.blocks[index];
    return { index, at: countWhile(block?.ids.length ?? 0, (at) => isBefore(block, at)) };
  }
}

export function byPlace(a: Place, b: Place): number {
  return a.priority - b.priority || a.id - b.id;
}

function placeAt({ ids, priorities, offset }: Block, at: number): Place {
  return { id: ids[at] ?? NaN, priority: (priorities[at] ?? NaN) + offset };
}

function slice(block: Block, start: number, end?: number): Block {
  return { ...block, ids: block.ids.slice(start, end), priorities: block.priorities.slice(start, end) };
}

/** Binary search: how many leading indexes pass a test that never holds again once it has failed. */
function countWhile(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
