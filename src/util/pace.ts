import { setImmediate as nextTurn } from 'node:timers/promises';

const sliceMs = 5;
let sliceStart = 0;

/** Await this in a long loop: every few milliseconds it lets the event loop serve requests. */
export async function pace(): Promise<void> {
  if (performance.now() - sliceStart < sliceMs) return;
  await nextTurn();
  sliceStart = performance.now();
}

/** `map` for lists that may be long, sharing the event loop with the proxy. */
export async function mapPaced<Item, Result>(
  items: Iterable<Item>,
  convert: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(convert(item));
    await pace();
  }
  return results;
}
