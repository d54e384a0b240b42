/**
 * From id to index in the list, in a hash table of plain numbers. Filling it for 100,000 rules takes a
 * millisecond or two, once for each snapshot that decides; a `Map` would take several times as long.
 */
export class Ranks {
  /** An id and then its rank plus one, which leaves zero for a free slot. */
  private readonly slots: Float64Array;
  private readonly shift: number;

  constructor(runs: Iterable<readonly number[]>, size: number) {
    this.shift = Math.clz32(2 * size + 1);
    this.slots = new Float64Array(2 * 2 ** (32 - this.shift));
    let count = 0;
    for (const ids of runs) {
      for (const id of ids) {
        const at = this.slotOf(id);
        this.slots[at] = id;
        this.slots[at + 1] = ++count;
      }
    }
  }

  of(id: number): number {
    return (this.slots[this.slotOf(id) + 1] ?? 0) - 1;
  }

  private slotOf(id: number): number {
    const { slots } = this;
    let at = 2 * (Math.imul(id, 0x9e3779b1) >>> this.shift);
    while (slots[at + 1] !== 0 && slots[at] !== id) at = (at + 2) & (slots.length - 1);
    return at;
  }
}
