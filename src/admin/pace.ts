import { setImmediate } from 'node:timers/promises';

const sliceMs = 8;

/** Lets long work share the event loop with the proxy: `if (pace.due) await pace.rest()`. */
export class Pace {
  #since = performance.now();

  get due(): boolean {
    return performance.now() - this.#since > sliceMs;
  }

  async rest(): Promise<void> {
    await setImmediate();
    this.#since = performance.now();
  }
}

/** `map` for lists that may be long. */
export async function mapPaced<Item, Result>(
  items: Iterable<Item>,
  convert: (item: Item) => Result,
): Promise<Result[]> {
  const pace = new Pace();
  const results: Result[] = [];
  for (const item of items) {
    results.push(convert(item));
    if (pace.due) await pace.rest();
  }
  return results;
}
