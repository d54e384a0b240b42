import type { LayerDetail } from '../../catalog/model.js';
import { bindRuleFilter } from '../../filter/bind.js';
import { allOf, exclude, include, intersects } from '../../filter/build.js';
import type { Filter } from '../../filter/model.js';
import { allowedArea } from '../../geometry/combine.js';
import { areaLiteral, type Vicinity } from '../../geometry/literal.js';
import type { Area } from '../../geometry/model.js';
import type { Decision } from '../../policy/model.js';

/**
 * The rows of a layer that a decision lets the caller read: the rule's filter, and the area. With `near`,
 * only the part of the area around that box is sent.
 */
export function readFilterOf(decision: Decision, detail: LayerDetail, near?: Vicinity): Filter {
  return allOf(ruleFilterOf(decision, detail), areaFilter(allowedArea(decision), detail, near));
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
