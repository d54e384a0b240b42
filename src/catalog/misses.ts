import { LRUCache } from 'lru-cache';

const probesPerSecond = 50;
const absentLifetime = 10_000;
const maxNameLength = 400;

/** The names that clients asked for in vain, so that few are looked for, and none again and again. */
export class Misses {
  private readonly waiting = new Set<string>();
  private readonly asked = new LRUCache<string, true>({ max: 10_000, ttl: absentLifetime });
  private secondStarted = -Infinity;
  private allowance = 0;

  note(name: string): void {
    if (name.length > maxNameLength || this.asked.has(name)) return;
    const now = performance.now();
    if (now - this.secondStarted >= 1000) {
      this.secondStarted = now;
      this.allowance = probesPerSecond;
    }
    if (this.allowance === 0 || this.waiting.size >= probesPerSecond || this.waiting.has(name)) return;
    this.allowance -= 1;
    this.waiting.add(name);
  }

  get size(): number {
    return this.waiting.size;
  }

  take(): string[] {
    const names = [...this.waiting];
    this.waiting.clear();
    for (const name of names) this.asked.set(name, true);
    return names;
  }

  /** For when the upstream has changed or failed, and what was absent may be there. */
  forgetAbsent(): void {
    this.asked.clear();
  }
}
