import { invalidParameter } from './refusal.js';

// GeoServer matches the lists of a request by position, and has no way to quote a separator. An item that
// held one would shift every limit after it onto another layer, so all such lists are written here.

/** Whether GeoServer would read the text back as one item. */
export function isListable(item: string): boolean {
  return !/[,()]/.test(item);
}

/** `a,b`. `parameter` is the one to blame. */
export function flatList(parameter: string, items: readonly string[]): string {
  const unfit = items.find((item) => !isListable(item));
  if (unfit !== undefined) throw invalidParameter(parameter, `the map server cannot be asked for ${unfit}`);
  return items.join(',');
}

/** `(a,b)(c)` */
export function nestedList(parameter: string, lists: readonly (readonly string[])[]): string {
  return lists.map((items) => `(${flatList(parameter, items)})`).join('');
}
