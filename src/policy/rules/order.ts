import { assign, assignInPlace, type IntMap, lookUp } from './int-map.js';

const blockSize = 256;

/** A run of neighbours. Its priorities count from its offset, so a shift moves it whole without a copy. */
interface Block {
  readonly key: number;
  readonly ids: readonly number[];
  readonly priorities: readonly number[];
}

export interface Place {
  readonly id: number;
  readonly priority: number;
}

interface Layout {
  readonly size: number;
  readonly blocks: readonly Block[];
  /** One for each block. */
  readonly offsets: readonly number[];
  /** From id to the key of its block. */
  readonly homes: IntMap<number>;
  readonly nextKey: number;
}

/**
 * Ids in the order of their priorities, ties by id. Immutable: a change copies one block and the
 * short list of blocks, so that shifting 100,000 priorities takes microseconds.
 */
export class Order {
  private constructor(private readonly layout: Layout) {}

  static of(places: readonly Place[]): Order {
    const sorted = places.toSorted(byPlace);
    const blocks: Block[] = [];
    let homes: IntMap<number>;
    for (let start = 0; start < sorted.length; start += blockSize) {
      const run = sorted.slice(start, start + blockSize);
      const key = blocks.length;
      blocks.push({ key, ids: run.map((place) => place.id), priorities: run.map((place) => place.priority) });
      for (const { id } of run) homes = assignInPlace(homes, id, key);
    }
    return new Order({
      size: sorted.length,
      blocks,
      offsets: blocks.map(() => 0),
      homes,
      nextKey: blocks.length,
    });
  }

  get size(): number {
    return this.layout.size;
  }

  /** NaN for an id that is not in the order. */
  priorityOf(id: number): number {
    const index = this.homeOf(id);
    return this.placeAt(index, this.layout.blocks[index]?.ids.indexOf(id) ?? -1).priority;
  }

  /** All the ids, a run at a time. */
  runs(): (readonly number[])[] {
    return this.layout.blocks.map((block) => block.ids);
  }

  /** The places from an index on. */
  *from(start: number): Generator<Place> {
    let skip = start;
    let index = 0;
    for (const { ids } of this.layout.blocks) {
      for (let at = Math.max(skip, 0); at < ids.length; at++) yield this.placeAt(index, at);
      skip -= ids.length;
      index += 1;
    }
  }

  countBelow(priority: number): number {
    const { index, at } = this.locate({ priority, id: -1 });
    return this.layout.blocks.slice(0, index).reduce((sum, block) => sum + block.ids.length, at);
  }

  /** The id must be new to the order. */
  insert(place: Place): Order {
    const { size, blocks, offsets, nextKey } = this.layout;
    const { index, at } = this.locate(place);
    const [old, offset = 0] = [blocks[index], offsets[index]];
    if (!old) return Order.of([place]);
    const ids = old.ids.toSpliced(at, 0, place.id);
    const priorities = old.priorities.toSpliced(at, 0, place.priority - offset);
    const homes = assign(this.layout.homes, place.id, old.key);
    const grown = blocks.with(index, { key: old.key, ids, priorities });
    return new Order({ size: size + 1, blocks: grown, offsets, homes, nextKey }).splitIfFull(index);
  }

  remove(id: number): Order {
    const { size, blocks, offsets, homes, nextKey } = this.layout;
    const index = this.homeOf(id);
    const old = blocks[index];
    if (!old) return this;
    const at = old.ids.indexOf(id);
    const block = {
      key: old.key,
      ids: old.ids.toSpliced(at, 1),
      priorities: old.priorities.toSpliced(at, 1),
    };
    const isEmpty = block.ids.length === 0;
    return new Order({
      size: size - 1,
      blocks: isEmpty ? blocks.toSpliced(index, 1) : blocks.with(index, block),
      offsets: isEmpty ? offsets.toSpliced(index, 1) : offsets,
      homes: assign(homes, id, undefined),
      nextKey,
    });
  }

  /** Every priority from `from` on gains `by`, which must be positive to keep the order. */
  shift(from: number, by: number): Order {
    const { size, blocks, offsets, homes, nextKey } = this.layout;
    const { index, at } = this.locate({ priority: from, id: -1 });
    const old = blocks[index];
    if (!old) return this;
    const priorities = old.priorities.map((priority, i) => (i < at ? priority : priority + by));
    return new Order({
      size,
      blocks: blocks.with(index, { key: old.key, ids: old.ids, priorities }),
      offsets: offsets.map((offset, i) => (i > index ? offset + by : offset)),
      homes,
      nextKey,
    });
  }

  private splitIfFull(index: number): Order {
    const { size, blocks, offsets, homes, nextKey } = this.layout;
    const full = blocks[index];
    if (!full || full.ids.length < 2 * blockSize) return this;
    const [lower, upper] = [partOf(full, full.key, 0), partOf(full, nextKey, blockSize)];
    return new Order({
      size,
      blocks: blocks.toSpliced(index, 1, lower, upper),
      offsets: offsets.toSpliced(index, 0, offsets[index] ?? 0),
      homes: upper.ids.reduce((moved, id) => assign(moved, id, upper.key), homes),
      nextKey: nextKey + 1,
    });
  }

  /** The index of the block that holds an id. */
  private homeOf(id: number): number {
    const key = lookUp(this.layout.homes, id);
    return key === undefined ? -1 : this.layout.blocks.findIndex((block) => block.key === key);
  }

  private placeAt(index: number, at: number): Place {
    const { blocks, offsets } = this.layout;
    const block = blocks[index];
    return { id: block?.ids[at] ?? NaN, priority: (block?.priorities[at] ?? NaN) + (offsets[index] ?? NaN) };
  }

  /** Where a place belongs: the index of a block, and the index in that block. */
  private locate(place: Place): { index: number; at: number } {
    const { blocks } = this.layout;
    const index = Math.max(countWhile(blocks.length, (i) => byPlace(this.placeAt(i, 0), place) < 0) - 1, 0);
    const at = countWhile(blocks[index]?.ids.length ?? 0, (i) => byPlace(this.placeAt(index, i), place) < 0);
    return { index, at };
  }
}

function byPlace(a: Place, b: Place): number {
  return a.priority - b.priority || a.id - b.id;
}

function partOf({ ids, priorities }: Block, key: number, start: number): Block {
  const end = start + blockSize;
  return { key, ids: ids.slice(start, end), priorities: priorities.slice(start, end) };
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
