import { useLayoutEffect } from 'preact/hooks';
import { Cell } from './cell.js';

export interface Route {
  readonly page: string;
  /** The segment after the page, such as the id of a rule. */
  readonly item?: string;
  readonly params: URLSearchParams;
}

type Params = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export const route = new Cell(readRoute());
let hasUnsaved = false;

function readRoute(): Route {
  const [path = '', ...query] = location.hash.slice(2).split('?');
  const [page = '', item] = path.split('/');
  return { page, item, params: new URLSearchParams(query.join('?')) };
}

export function hrefTo(path: string, params: Params = {}): string {
  const pairs = Object.entries(params).flatMap(([name, given]) =>
    [given ?? []].flat().map((value) => [name, String(value)]),
  );
  return pairs.length > 0 ? `#/${path}?${new URLSearchParams(pairs).toString()}` : `#/${path}`;
}

/** Leaves without asking about unsaved changes. */
export function go(href: string): void {
  hasUnsaved = false;
  location.hash = href;
}

/** Keeps the state of a page in its address, without a step in the browser's history. */
export function replaceRoute(href: string): void {
  history.replaceState(null, '', href);
  route.set(readRoute());
}

/** Asks before the page is left. */
export function useUnsaved(unsaved: boolean): void {
  useLayoutEffect(() => {
    hasUnsaved = unsaved;
    return () => void (hasUnsaved = false);
  }, [unsaved]);
}

addEventListener('hashchange', ({ oldURL }) => {
  if (hasUnsaved && !confirm('Discard the changes that are not saved?')) history.pushState(null, '', oldURL);
  else route.set(readRoute());
});

addEventListener('beforeunload', (event) => {
  if (hasUnsaved) event.preventDefault();
});
