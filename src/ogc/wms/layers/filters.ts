import type { LayerDetail } from '../../../catalog/model.js';
import { bindFilter, bindRuleFilter, resolveAttribute } from '../../../filter/bind.js';
import type { Filter } from '../../../filter/model.js';
import { attributesOf } from '../../../filter/walk.js';
import { lonLatSrid } from '../../../geometry/crs/crs.js';
import type { Decision } from '../../../policy/model.js';
import { InputError } from '../../../text/input-error.js';
import { canRead, limitsRows } from '../../decision.js';
import { onVisibleParts } from '../../filters/cut-filter.js';
import { granules, requireFilterable } from '../../filters/granules.js';
import { needsCutting, type Cut } from '../../output/view.js';
import { invalidParameter, readParameter } from '../../refusal.js';
import type { MapLayer, SortKey, UpstreamParams } from '../model.js';
import { isPaged } from '../params/options.js';

const unsortableName = /[\s,()]/;

/** GeoServer ignores a filter on a plain raster, and so does the proxy. */
export function clientFilterOf(
  { request: { filter }, decision }: MapLayer,
  layer: LayerDetail,
): Filter | undefined {
  if (!filter || !layer.filterable) return undefined;
  const detail = layer.type === 'vector' ? layer : granules(layer, attributesOf(filter));
  const readable = (name: string): boolean => canRead(decision, name);
  return readParameter('filter', () => bindFilter(filter, { detail, readable, axisOrder: 'xy' }));
}

/** Under a clip, a client's filter may ask only about the part of a shape that is left. */
export function withinClip(filter: Filter, decision: Decision, detail: LayerDetail): Filter {
  const cut = cutOf(decision, detail);
  return cut ? onVisibleParts(filter, cut, detail) : filter;
}

/** For shapes in `srid`, with x first. */
export function cutOf({ clipArea, area }: Decision, detail: LayerDetail, srid = lonLatSrid): Cut | null {
  if (!clipArea || detail.type !== 'vector' || detail.geometry === undefined) return null;
  const shapes = detail.attributes.filter(({ type }) => type === 'geometry');
  if (!needsCutting(shapes)) return null;
  const geometries = new Map(shapes.map(({ name }) => [name, { singlePart: false }]));
  return { clipArea, area, defaultGeometry: detail.geometry, geometries, srid, northFirst: false };
}

export function layerRuleFilter(
  { layer, decision: { readFilter } }: MapLayer,
  detail: LayerDetail,
): Filter | undefined {
  if (!readFilter || readFilter.kind === 'include') return undefined;
  requireFilterable(layer, detail);
  return bindRuleFilter(
    readFilter,
    detail.type === 'vector' ? detail : granules(detail, attributesOf(readFilter)),
  );
}

export function sortByOf(
  { request: { sortBy = [] }, decision }: MapLayer,
  layer: LayerDetail,
  options: Readonly<UpstreamParams>,
): string | undefined {
  const keys = isPaged(options) ? [...sortBy, ...tieBreakers(sortBy, layer, decision)] : sortBy;
  return keys.length === 0 ? undefined : readParameter('sortBy', () => sortOrder(keys, layer, decision));
}

/** Hidden rows change the order in which a database returns the others, and so which of them fall on a page. */
function tieBreakers(asked: readonly SortKey[], layer: LayerDetail, decision: Decision): SortKey[] {
  if (layer.type !== 'vector' || !limitsRows(decision)) return [];
  return layer.attributes
    .filter(({ name, type }) => type !== 'geometry' && type !== 'other' && !unsortableName.test(name))
    .filter(({ name }) => canRead(decision, name) && !asked.some(({ attribute }) => attribute === name))
    .map(({ name }) => ({ attribute: name, descending: false }));
}

/**
 * With `anyName`, for features whose attributes the catalog does not know.
 * @throws InputError
 */
export function sortOrder(
  keys: readonly SortKey[],
  layer: LayerDetail,
  decision: Decision,
  anyName = false,
): string {
  const names = keys.map(({ attribute }) => attribute);
  const detail = layer.type === 'vector' && !anyName ? layer : granules(layer, names);
  // A database can sort by shape, and would do so by the whole of it.
  const shapes = cutOf(decision, layer)?.geometries;
  const readable = (name: string): boolean => canRead(decision, name) && !shapes?.has(name);
  const printed = ({ attribute, descending }: SortKey): string => {
    const name = resolveAttribute(attribute, { detail, readable })?.name;
    if (name === undefined || unsortableName.test(name)) throw new InputError(`cannot sort by ${attribute}`);
    return `${name} ${descending ? 'D' : 'A'}`;
  };
  return keys.map(printed).join(',');
}

/** A dimension is a filter on its attributes. */
export function hiddenDimensions({ dimensions }: LayerDetail, decision: Decision): string[] {
  return [...dimensions]
    .filter(([, names]) => !names.every((name) => canRead(decision, name)))
    .map(([name]) => name);
}

export function checkDimensions(
  detail: LayerDetail,
  decision: Decision,
  options: Readonly<UpstreamParams>,
): void {
  if (decision.attributes === null) return;
  for (const dimension of hiddenDimensions(detail, decision)) {
    const key = keyOfDimension(dimension);
    if (options[key] !== undefined) throw invalidParameter(key, 'the layer has no such dimension');
  }
}

/** The parameters of a request that ask for a dimension of a layer with hidden rows, if there are any. */
export function limitedDimensionsOf(
  detail: LayerDetail,
  decision: Decision,
  options: Readonly<UpstreamParams>,
): string[] | undefined {
  if (!(detail.type === 'vector' ? limitsRows(decision) : decision.readFilter)) return undefined;
  const asked = Object.keys(options).filter((key) => /^(TIME$|ELEVATION$|DIM_)/.test(key));
  const own = asked.filter((key) => [...detail.dimensions.keys()].map(keyOfDimension).includes(key));
  return own.length > 0 ? own : undefined;
}

function keyOfDimension(dimension: string): string {
  return (/^(time|elevation)$/.test(dimension) ? dimension : `dim_${dimension}`).toUpperCase();
}
