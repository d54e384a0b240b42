import { useRef } from 'preact/hooks';
import { get } from '../api/client.js';
import type { Listing, RuleRow } from '../api/types.js';
import { useRevision } from '../state/status.js';
import { useLoad, type Loaded } from '../state/use-load.js';

const pageSize = 100;
const keptPages = 20;

export interface Rows extends Omit<Listing<RuleRow>, 'items'> {
  readonly at: (index: number) => RuleRow | undefined;
}

/** Loads the pages that hold the rows from `first` to `last`, and keeps a few for scrolling back. */
export function useRows(filter: string, first: number, last: number): Loaded<Rows> {
  const key = `${useRevision()} ${filter}`;
  const cache = useRef({ key, pages: new Map<number, Listing<RuleRow>>() });
  const [from = 0, to = 0] = [first, last].map((index) => Math.floor(index / pageSize));

  return useLoad(
    async (signal) => {
      if (cache.current.key !== key) cache.current = { key, pages: new Map() };
      const { pages } = cache.current;
      const wanted = Array.from({ length: to - from + 1 }, (_, index) => from + index);
      const load = async (page: number): Promise<unknown> =>
        pages.set(page, await get('rules', { filter, offset: page * pageSize, limit: pageSize }, signal));
      await Promise.all(wanted.filter((page) => !pages.has(page)).map(load));
      for (const page of pages.keys()) {
        if (pages.size > keptPages && !wanted.includes(page)) pages.delete(page);
      }
      const { total = 0, matched = 0 } = pages.get(from) ?? {};
      return {
        total,
        matched,
        at: (index) => pages.get(Math.floor(index / pageSize))?.items[index % pageSize],
      };
    },
    [key, from, to],
  );
}
