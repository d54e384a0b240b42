import { isDeepStrictEqual } from 'node:util';
import type { LayerDetail } from '../../catalog/model.js';
import { bindRuleFilter } from '../../filter/bind.js';
import { allOf, anyOf, call, compare, exclude, include, intersects, not } from '../../filter/build.js';
import type { Filter } from '../../filter/model.js';
import { coreOf } from '../../geometry/areas/core.js';
import { areaLiteral, type Vicinity } from '../../geometry/areas/literal.js';
import { straightened } from '../../geometry/areas/straightened.js';
import { isGeographic } from '../../geometry/crs/crs.js';
import { metresPerDegree } from '../../geometry/crs/projection.js';
import type { Area } from '../../geometry/model.js';
import type { Decision } from '../../policy/model.js';
import { dimensionOf, number } from './relations.js';

/**
 * The rows of a layer that a decision lets the caller read: the rule's filter, and the area. With `near`,
 * only the part of the area around that box is sent.
 */
export function readFilterOf(decision: Decision, detail: LayerDetail, near?: Vicinity): Filter {
  return allOf(ruleFilterOf(decision, detail), areaRowsOf(decision, detail, near));
}

/**
 * The rows that a decision's areas let through, in every service. Those of which a clip leaves nothing, or a
 * sliver, must be left out upstream, since counts and pages are fixed before any geometry is seen.
 */
export function areaRowsOf(
  { area, clipArea }: Pick<Decision, 'area' | 'clipArea'>,
  detail: LayerDetail,
  near?: Vicinity,
): Filter {
  if (!clipArea) return areaFilter(area, detail, near);
  return anyOf(area && areaFilter(area, detail, near), survivorsOf(clipArea, detail, near));
}

/** A line that stays in the strip along the outline runs along the edge if this much of it is inside. */
const alongEdgeMetres = 1;

function survivorsOf(clipArea: Area, detail: LayerDetail, near?: Vicinity): Filter {
  const shape = detail.attributes.find(({ name }) => name === detail.geometry);
  const type = shape?.geometryType ?? '';
  if (!shape || type.endsWith('Point')) return areaFilter(clipArea, detail, near);
  const reachesIn = areaFilter(coreOf(clipArea), detail, near);
  if (/Polygon|Surface/.test(type)) return allOf(reachesIn, noNeighbour(clipArea, shape.name, detail, near));
  const meets = areaFilter(clipArea, detail, near);
  // Away from the outline, both hold the same box.
  if (meets.kind !== 'spatial' || (near && isDeepStrictEqual(meets, reachesIn))) return meets;

  const metresPerUnit = detail.srid !== undefined && isGeographic(detail.srid) ? metresPerDegree : 1;
  const inside = call('geomLength', [call('intersection', [meets.left, meets.right])]);
  const runsAlong = compare(inside, '>', number(alongEdgeMetres / metresPerUnit));
  if (/Line|Curve/.test(type)) return allOf(meets, anyOf(reachesIn, runsAlong));
  const has = (dimension: number): Filter => compare(dimensionOf(meets.left), '=', number(dimension));
  return allOf(meets, anyOf(reachesIn, has(0), allOf(has(1), runsAlong)));
}

/** A polygon that shares a corner with the outline shares its edges too, which are straight in the layer's CRS. */
function noNeighbour(clipArea: Area, geometry: string, detail: LayerDetail, near?: Vicinity): Filter {
  const straight = straightened(clipArea, detail.srid);
  if (!straight) return include;
  const { area, corners, srid } = straight;
  return anyOf(not(intersects(geometry, corners, srid)), areaFilter(coreOf(area), detail, near));
}

/** The rule's filter alone, bound to the layer. */
export function ruleFilterOf({ grant, readFilter }: Decision, detail: LayerDetail): Filter {
  if (grant === 'DENY') return exclude;
  return readFilter ? bindRuleFilter(readFilter, detail) : include;
}

/** The features whose default geometry meets the area. A table with no geometry has none in any area. */
export function areaFilter(area: Area | null, detail: LayerDetail, near?: Vicinity): Filter {
  if (!area) return include;
  const literal = areaLiteral(area, detail, near);
  if (!literal || detail.geometry === undefined) return exclude;
  return intersects(detail.geometry, literal.geometry, literal.srid);
}
