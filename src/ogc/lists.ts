import { printEcql } from '../filter/ecql/print.js';
import type { Filter } from '../filter/model.js';
import { remember } from '../util/maps.js';
import { invalidParameter, readParameter } from './refusal.js';

// GeoServer matches the lists of a request by position, and most have no way to quote a separator. An item
// that held one would shift every limit after it onto another layer, so all such lists are written here.

/** Whether GeoServer would read the text back as one item of a flat list. */
export function isListable(item: string): boolean {
  return !item.includes(',');
}

/** The same for a parameter that may be nested: it is if it starts with a bracket, and is then split at `)(`. */
export function isNestable(item: string): boolean {
  return isListable(item) && !/^\(|\)\(/.test(item);
}

/** `a,b`. `parameter` is the one to blame. */
export function flatList(parameter: string, items: readonly string[]): string {
  return joined(parameter, items, isListable);
}

/** `(a,b)(c)` */
export function nestedList(parameter: string, lists: readonly (readonly string[])[]): string {
  return lists.map((items) => `(${joined(parameter, items, isNestable)})`).join('');
}

/** `a\,b,c`, of items that are escaped already. A backslash at the end of one would hide the next comma. */
export function escapedList(parameter: string, items: readonly string[]): string {
  return joined(parameter, items, (item) => !/[,\\]/.test(item.replace(/\\./gs, '')));
}

/** `a = 1;b = 2`. It takes trees and not text, so that no `;` stands outside a literal. */
export function filterList(filters: readonly Filter[]): string {
  return filters.map(ecqlOf).join(';');
}

const printed = new WeakMap<Filter, string>();

export function ecqlOf(filter: Filter): string {
  return remember(printed, filter, () => readParameter('filter', () => printEcql(filter)));
}

function joined(parameter: string, items: readonly string[], fits: (item: string) => boolean): string {
  const unfit = items.find((item) => !fits(item));
  if (unfit !== undefined) throw invalidParameter(parameter, `the map server cannot be asked for ${unfit}`);
  return items.join(',');
}
