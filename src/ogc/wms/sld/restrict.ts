import type { LayerDetail } from '../../../catalog/model.js';
import { text } from '../../../filter/build.js';
import type { Expression, Filter } from '../../../filter/model.js';
import { attributesOf } from '../../../filter/walk.js';
import { allowedArea } from '../../../geometry/areas/combine.js';
import type { Decision } from '../../../policy/model.js';
import { InputError } from '../../../text/input-error.js';
import { canRead, isUnlimited, limitsArea, limitsRows } from '../../decision.js';
import { mayFail } from '../../filters/failing-terms.js';
import { granules } from '../../filters/granules.js';
import { cutOf, sortOrder } from '../layers/filters.js';
import { bindCondition, bindTransformation, bindValue, mapCalls, type Scope } from './expressions.js';
import { vendorOptions } from './grammar.js';
import { childNamed, constantOf, settingOf, withoutEmbedded, type Part, type StyleNode } from './style.js';
import { onVisiblePart } from './visible.js';

export interface StyledData {
  readonly detail: LayerDetail;
  readonly decision: Decision;
}

interface Place extends StyledData {
  /** Below a transformation, whose output has attributes of its own. */
  readonly transformed: boolean;
}

/**
 * Binds a style to a layer, so that it reads nothing that the caller may not.
 * @throws InputError, the same one for a hidden attribute as for an unknown one.
 */
export function restrictStyle(style: StyleNode, { detail, decision }: StyledData): StyleNode {
  const bound = restrict(style, { detail, decision, transformed: false });
  const area = cutOf(decision, detail) && allowedArea(decision);
  return area ? onVisiblePart(bound, area, detail) : bound;
}

function restrict(node: StyleNode, outer: Place): StyleNode {
  const { name, filter } = node;
  if (name === 'Transformation') return { ...node, value: [transformationOf(node, outer)] };
  if (filter) return { ...node, filter: conditionOf(filter, outer) };
  if (name === 'VendorOption' && settingOf(node) === 'sortby') {
    return { ...node, value: [orderOf(node, outer)] };
  }

  const place = childNamed(node, 'Transformation') ? { ...outer, transformed: true } : outer;
  const limited = !isUnlimited(place.decision);
  if (limited) withoutEmbedded(node.value.map((part) => ('value' in part ? part.value : '')).join(''));
  if (place.detail.type !== 'vector') checkOnRaster(node, place);
  const isKnown = (child: StyleNode): boolean =>
    child.name !== 'VendorOption' || vendorOptions.has(settingOf(child));
  return {
    ...node,
    children: node.children.filter((child) => !limited || isKnown(child)).map((one) => restrict(one, place)),
    value: node.value.map((part) => (part.kind === 'text' ? part : bindValue(part, scopeOf(part, place)))),
  };
}

/**
 * GeoServer draws a raster as one feature, whose `params` hold the rule's filter and whose `grid` holds the
 * cells. The catalog does not know what a transformation puts out, so any other plain name passes there.
 */
function scopeOf(reader: Filter | Expression, { detail, decision, transformed }: Place): Scope {
  const limited = !isUnlimited(decision);
  if (detail.type === 'vector' && !transformed) {
    return { detail, limited, readable: (name) => canRead(decision, name) };
  }
  const geometry = transformed ? 'the_geom' : 'geom';
  return {
    detail: { ...granules(detail, [geometry, ...attributesOf(reader)]), geometry },
    limited,
    readable: (name) => !limited || (transformed && !/^(params|grid)$/i.test(name)),
  };
}

/** GeoServer hands a rule's filter to the store, which may try it on hidden rows and on whole shapes. */
function conditionOf(filter: Filter, place: Place): Filter {
  const { detail, decision } = place;
  const scope = scopeOf(filter, place);
  const bound = bindCondition(filter, scope);
  if (!limitsRows(decision)) return bound;
  // The kind of a shape is no secret, and asking for it cannot fail.
  const rest = mapCalls(bound, (call) => {
    const [subject] = call.args;
    const isShape = subject?.kind === 'attribute' && subject.name === scope.detail.geometry;
    return isShape && /^(dimension|geometryType)$/.test(call.name) ? text('') : call;
  });
  if (mayFail(rest)) {
    throw new InputError("on this layer, a rule's filter cannot compute with attributes: use CQL_FILTER");
  }
  const shapes = cutOf(decision, detail)?.geometries;
  if ([...attributesOf(rest)].some((name) => shapes?.has(name))) {
    throw new InputError("on this layer, a rule's filter cannot read the geometry: use CQL_FILTER");
  }
  return bound;
}

/** A transformation passes on attributes that the style does not name, and draws one place in another. */
function transformationOf({ value }: StyleNode, { detail, decision }: Place): Expression {
  const movesForbiddenData = detail.type === 'vector' ? decision.clipArea !== null : limitsArea(decision);
  if (decision.attributes !== null || movesForbiddenData) {
    throw new InputError('rendering transformations are not available on this layer');
  }
  return bindTransformation(value, { detail, limited: !isUnlimited(decision), readable: () => true });
}

function orderOf({ value }: StyleNode, { detail, decision, transformed }: Place): Part {
  const keys = (constantOf(value) ?? '').split(',').map((key) => {
    const [, attribute = '', order = ''] = /^(.*?)(?:\s(A|D|ASC|DESC))?$/is.exec(key.trim()) ?? [];
    return { attribute: attribute.trim(), descending: /^d/i.test(order) };
  });
  return { kind: 'text', value: sortOrder(keys, detail, decision, transformed) };
}

function checkOnRaster(node: StyleNode, { decision, transformed }: Place): void {
  // These would draw the outline, or the centre, of all the data.
  if (limitsRows(decision) && !transformed && /^(Point|Line|Polygon|Text)Symbolizer$/.test(node.name)) {
    throw new InputError(`a ${node.name} is not available on this layer`);
  }
}
