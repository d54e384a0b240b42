import { quoted } from '../../documents/body/node.js';
import { parseBoolean, parseInteger } from '../../documents/body/values.js';
import { HttpError } from './errors.js';

/** A request's parameters, by name in any letter case. An empty one counts as absent. */
export class Query {
  readonly #values = new Map<string, string[]>();

  constructor(url: string) {
    const search = url.includes('?') ? url.slice(url.indexOf('?') + 1) : '';
    for (const [name, value] of new URLSearchParams(search)) {
      const values = this.#values.get(name.toLowerCase()) ?? [];
      if (value.trim()) values.push(value.trim());
      this.#values.set(name.toLowerCase(), values);
    }
  }

  all(name: string): readonly string[] {
    return this.#values.get(name.toLowerCase()) ?? [];
  }

  /** Takes all the spellings of one parameter. */
  text(...names: string[]): string | undefined {
    const [value, other] = new Set(names.flatMap((name) => this.all(name)));
    if (other !== undefined) {
      throw new HttpError(400, `${names[0]}: given more than once, with different values`);
    }
    return value;
  }

  integer(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : integerParameter(name, text);
  }

  boolean(...names: string[]): boolean | undefined {
    const text = this.text(...names);
    if (text === undefined) return undefined;
    return parseBoolean(text) ?? refuseParameter(names[0] ?? '', 'true, false, 1 or 0', text);
  }

  /** The `page` of `entries` items that was asked for, or everything. */
  pageOf<Item>(items: readonly Item[]): readonly Item[] {
    const page = this.integer('page');
    const entries = this.integer('entries');
    if (page === undefined && entries === undefined) return items;
    if (page === undefined || entries === undefined) {
      throw new HttpError(400, 'page and entries must be given together');
    }
    if (entries < 0) refuseParameter('entries', 'zero or more', String(entries));
    // GeoNode asks for the last rule of an empty store as page -1.
    return page < 0 ? [] : items.slice(page * entries, (page + 1) * entries);
  }
}

export function integerParameter(name: string, text: string): number {
  return parseInteger(text) ?? refuseParameter(name, 'a whole number', text);
}

export function refuseParameter(name: string, expected: string, found: string): never {
  throw new HttpError(400, `${name}: expected ${expected}, found ${quoted(found)}`);
}
