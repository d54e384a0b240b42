import { LRUCache } from 'lru-cache';

const maxEntries = 10_000;
const maxCharacters = 64 * 1024 * 1024;

/** A bounded, expiring cache of answers. Callers share one load, and a failure is not kept. */
export class Memo<T> {
  private readonly loading = new Map<string, Promise<T>>();
  private readonly loaded: LRUCache<string, Promise<T>>;

  constructor(lifetime: number) {
    this.loaded = new LRUCache({ max: maxEntries, maxSize: maxCharacters, ttl: lifetime });
  }

  get(key: string, load: () => Promise<T>): Promise<T> {
    const known = this.loaded.get(key) ?? this.loading.get(key);
    if (known) return known;
    const answer = load();
    this.loading.set(key, answer);
    answer.then(
      (value) => {
        this.loading.delete(key);
        this.loaded.set(key, answer, {
          size: 1 + key.length + (typeof value === 'string' ? value.length : 0),
        });
      },
      () => this.loading.delete(key),
    );
    return answer;
  }
}
