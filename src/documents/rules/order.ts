/**
 * Sorts rules by priority and makes the priorities distinct. GeoFence lets rules share one, and
 * inserting those one by one would reverse their order.
 */
export function untied<Item extends { readonly priority: number }>(items: readonly Item[]): Item[] {
  let previous = -Infinity;
  return items
    .toSorted((a, b) => a.priority - b.priority)
    .map((item) => {
      previous = Math.max(item.priority, previous + 1);
      return previous === item.priority ? item : { ...item, priority: previous };
    });
}
