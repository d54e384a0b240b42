import { allOf, idFilter } from '../../../filter/build.js';
import { parseEcqlList } from '../../../filter/ecql/parse.js';
import type { Filter } from '../../../filter/model.js';
import { parseFilterList } from '../../../filter/xml/read.js';
import { limits } from '../../../limits.js';
import type { OgcSettings } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter, readParameter, Refusal } from '../../refusal.js';
import type { LayerRequest, SortKey } from '../model.js';

/** A comma-separated list of at most as many entries as a request may have layers. */
export function parseList(name: string, text: string | undefined): string[] {
  if (text === undefined) return [];
  const entries = text.split(',', limits.layers + 1);
  if (entries.length > limits.layers) throw tooManyLayers(name);
  return entries.map((entry) => entry.trim());
}

export function tooManyLayers(locator = 'LAYERS'): Refusal {
  return new Refusal('TOO_LARGE', `The request has more layers than the limit of ${limits.layers}`, {
    locator,
  });
}

/** `a,b` is one list, and `(a,b)(c)` is two. */
export function parseNestedList(name: string, text: string): string[][] {
  if (text.startsWith('(') !== text.endsWith(')')) throw invalidParameter(name, 'a bracket is not closed');
  const lists = text.startsWith('(') ? text.slice(1, -1).split(')(', limits.layers + 1) : [text];
  if (lists.length > limits.layers) throw tooManyLayers(name);
  return lists.map((list) => (list.trim() === '' ? [] : list.split(',').map((entry) => entry.trim())));
}

/** The entries of LAYERS with those of STYLES. */
export function parseNamedLayers(params: Params): LayerRequest[] {
  const names = parseList('LAYERS', params.get('LAYERS'));
  const styles = parseList('STYLES', params.get('STYLES'));
  if (names.length > 0 && styles.some(Boolean)) requireOneEach('STYLES', styles, names.length);
  return names.map((name, index) => ({ name, style: styles[index] || undefined }));
}

/** Gives each entry its filter, sort order, interpolation and view parameters. */
export function withLayerLists(
  layers: readonly LayerRequest[],
  params: Params,
  settings: OgcSettings,
): LayerRequest[] {
  const filters = parseFilters(params, layers.length);
  const orders = parseSortBy(params.get('SORTBY'), layers.length);
  const interpolations = parseList('INTERPOLATIONS', params.get('INTERPOLATIONS')).map(checkInterpolation);
  const viewParams = settings.passParameters.includes('VIEWPARAMS')
    ? parseViewParams(params, layers.length)
    : [];
  return layers.map(({ name, style, userStyle, filter }, index) => ({
    name,
    style,
    userStyle,
    filter: filter ? allOf(filter, filters[index]) : filters[index],
    sortBy: orders[index],
    interpolation: interpolations[index] || undefined,
    viewParams: viewParams[index],
  }));
}

/** One filter for each of `count` layers, or none at all. */
export function parseFilters(params: Params, count: number): Filter[] {
  const given = ['CQL_FILTER', 'FILTER', 'FEATUREID'].filter((name) => params.get(name) !== undefined);
  const [name, other] = given;
  if (name === undefined) return [];
  if (other !== undefined) throw invalidParameter(name, `it cannot be used together with ${other}`);

  const text = params.require(name);
  const filters = readParameter(name, () => {
    if (name === 'FEATUREID') return [idFilter(text.split(',').map((id) => id.trim()))];
    return name === 'FILTER' ? parseFilterList(text) : parseEcqlList(text);
  });
  const [first] = filters;
  if (filters.length > 1 || first?.kind !== 'id') return requireOneEach(name, filters, count);
  params.checkShared(name, count);
  return Array<Filter>(count).fill(first);
}

function parseSortBy(text: string | undefined, count: number): SortKey[][] {
  if (text === undefined) return [];
  return requireOneEach('SORTBY', parseNestedList('SORTBY', text), count).map((keys) =>
    keys.map((key) => {
      const direction = /\s(A|D|ASC|DESC)$/i.exec(key);
      const attribute = direction ? key.slice(0, direction.index).trim() : key;
      return { attribute, descending: /^d/i.test(direction?.[1] ?? '') };
    }),
  );
}

function checkInterpolation(method: string): string {
  if (/^(|nearest neighbor|bilinear|bicubic)$/i.test(method)) return method;
  throw invalidParameter('INTERPOLATIONS', 'expected nearest neighbor, bilinear or bicubic');
}

function parseViewParams(params: Params, count: number): string[] {
  const text = params.get('VIEWPARAMS');
  const sets = text === undefined ? [] : splitEscaped(text);
  if (sets.length === 1) return Array<string>(count).fill(sets[0] ?? '');
  return sets.length === 0 ? sets : requireOneEach('VIEWPARAMS', sets, count);
}

/** A backslash escapes the next character, be it a comma or another backslash. */
function splitEscaped(text: string): string[] {
  const items: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === ',') {
      items.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...items, text.slice(start)];
}

/** As in GeoServer, entries beyond the last layer are ignored. */
function requireOneEach<T>(name: string, entries: T[], count: number): T[] {
  if (entries.length >= count) return entries;
  throw invalidParameter(
    name,
    `expected one entry for each of the ${count} layers, and found ${entries.length}`,
  );
}
