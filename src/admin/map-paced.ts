import { pace } from '../store/pace.js';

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
