import { allOf, idFilter } from '../../filter/build.js';
import type { UpstreamRequest } from '../../upstream/model.js';
import { filterList } from '../lists.js';
import type { PlannedLayer, UpstreamParams } from './model.js';

/** How to ask again when GeoServer fails with a certain exception. */
export interface Fallback {
  readonly after: RegExp;
  readonly changes: UpstreamParams;
}

export interface MapCall extends UpstreamRequest {
  readonly fallbacks?: readonly Fallback[];
}

/**
 * GeoServer cannot cut a collection of mixed shapes, nor a polygon that crosses itself, as many do once a
 * database has simplified them.
 * For a `clip` of the proxy's own, beside which a mask or a filter holds.
 */
export const withoutClip: Fallback = {
  after:
    /side location conflict|non-noded intersection|unable to assign hole|dirEdge|DirectedEdge|mixed-dimension|GeometryCollection/,
  changes: { CLIP: undefined },
};

/** GeoServer's timing of a rendering has a race, which fails a request now and then. */
export const onceMore: Fallback = { after: /started rendering but have not completed/, changes: {} };

/** A schema shows JSON and long texts as plain strings, and PostgreSQL, Oracle and SQL Server cannot sort by them. */
export const unsortableColumn =
  /could not identify an ordering operator|ORA-(00932|22848)|cannot be compared or sorted/;

/** GeoServer fails to write KML under the filter EXCLUDE. */
const noRow = idFilter(['none']);

/**
 * GeoServer can refuse a TIME or the like that no row has, and it looks at the hidden rows too. So that
 * refusal becomes what a hidden row's value gets: an answer with no features.
 * @param positions The layers of one request, of which a whole group has several.
 */
export function dimensionFallbacks(positions: readonly (PlannedLayer | undefined)[]): Fallback[] {
  if (!positions.some((planned) => planned?.limitedDimensions)) return [];
  // It takes the dimension's place after the layer's filter, so that a filter that fails does so in both.
  const filters = filterList(positions.map((planned) => allOf(planned?.filter, noRow)));
  return [
    { after: /InvalidDimensionValue/, changes: { ...withoutDimensions(positions), CQL_FILTER: filters } },
  ];
}

export function withoutDimensions(positions: readonly (PlannedLayer | undefined)[]): UpstreamParams {
  return Object.fromEntries(
    positions.flatMap((planned) => planned?.limitedDimensions ?? []).map((key) => [key, undefined]),
  );
}
