import { LRUCache } from 'lru-cache';

const shortestIdleMs = 60_000;
/** How long an entry that fills the whole cache may lie unused. */
const longestIdleMs = 24 * 3_600_000;
const sweepEveryMs = 10_000;

/**
 * An LRU cache that also lets go of unused entries, such as the areas of deleted rules, before it is full.
 * A larger entry costs more to make again, so it stays longer.
 */
export class FadingCache<V extends object | boolean> {
  private readonly entries: LRUCache<string, V>;
  private sweptAt = 0;

  constructor(
    private readonly maxSize: number,
    private readonly sizeOf: (value: V, key: string) => number,
    private readonly clock: { now(): number } = performance,
  ) {
    this.entries = new LRUCache({
      maxSize,
      ttl: shortestIdleMs,
      ttlResolution: 0,
      updateAgeOnGet: true,
      perf: clock,
    });
  }

  get size(): number {
    return this.entries.size;
  }

  get(key: string): V | undefined {
    return this.entries.get(key);
  }

  set(key: string, value: V): void {
    const now = this.clock.now();
    if (now - this.sweptAt > sweepEveryMs) {
      this.sweptAt = now;
      this.entries.purgeStale();
    }
    const size = this.sizeOf(value, key);
    const ttl = Math.max(shortestIdleMs, Math.ceil((longestIdleMs * size) / this.maxSize));
    this.entries.set(key, value, { size, ttl });
  }
}
