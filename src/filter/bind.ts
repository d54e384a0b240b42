import type { Attribute, LayerDetail } from '../catalog/model.js';
import { isNorthFirst } from '../geometry/crs/crs.js';
import { transformGeometry } from '../geometry/crs/transform.js';
import { swapAxes, swapBounds } from '../geometry/shapes/positions.js';
import { InputError } from '../text/input-error.js';
import { remember } from '../util/maps.js';
import { allOf, attribute, call, exclude, include, not, text } from './build.js';
import { checkCall, returnsGeometry } from './functions.js';
import type {
  Bbox,
  Call,
  Distance,
  Expression,
  Filter,
  GeometryLiteral,
  Predicate,
  Spatial,
} from './model.js';
import { callAsPredicate } from './rewrite.js';
import { attributesOf, mapOperands, mapPredicates, nodesOf } from './walk.js';

/** A layer as one caller sees it. */
export interface VisibleSchema {
  readonly detail: LayerDetail;
  readonly readable: (name: string) => boolean;
}

export interface Binding extends VisibleSchema {
  /** How a literal with no CRS label is read. `authority` is the way of WFS 1.1 and 2.0. */
  readonly axisOrder: 'xy' | 'authority';
}

/**
 * Makes a client's filter fit to send: plain attribute names, allowed functions only, and a CRS on
 * every literal. The result means the same in every service and version.
 * @throws InputError, the same one for a hidden attribute as for an unknown one.
 */
export function bindFilter(filter: Filter, binding: Binding): Filter {
  return mapPredicates(filter, (predicate) => bindPredicate(predicate, binding));
}

/** A rule names what its layer lacks. Not an `InputError`, so that no service shows it to a client. */
export class RuleFilterError extends Error {
  override readonly name = 'RuleFilterError';
}

const boundRules = new WeakMap<Filter, WeakMap<LayerDetail, Filter>>();

/**
 * Binds a rule's own filter. It may read hidden attributes, and a literal with no label is in the layer's
 * CRS with x first.
 * @throws RuleFilterError
 */
export function bindRuleFilter(filter: Filter, detail: LayerDetail): Filter {
  const byLayer = remember(boundRules, filter, () => new WeakMap<LayerDetail, Filter>());
  return remember(byLayer, detail, () => {
    try {
      return guardOddNames(bindFilter(filter, { detail, readable: () => true, axisOrder: 'xy' }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new RuleFilterError(`A rule's filter does not fit its layer: ${error.message}`, { cause: error });
    }
  });
}

const xmlName = /^[\p{L}_][\p{L}\p{M}\d_.-]*$/u;

/**
 * Outside a database, GeoServer reads an attribute such as `plot code` as null in every row, so that
 * `<>` would match them all. Asking for a value too makes such a rule match none.
 */
function guardOddNames(filter: Filter): Filter {
  const odd = [...attributesOf(filter)].filter((name) => !xmlName.test(name));
  if (odd.length === 0) return filter;
  return allOf(
    filter,
    odd.map((name) => not({ kind: 'null', subject: attribute(name) })),
  );
}

/**
 * Finds an attribute by any spelling that GeoServer takes: with a prefix, `[1]` or padding. `undefined`
 * for a hidden one and an unknown one alike.
 */
export function resolveAttribute(
  spelling: string,
  { detail, readable }: VisibleSchema,
): Attribute | undefined {
  const named = (name: string): Attribute | undefined => indexOf(detail).get(name);
  const found = [spelling, spelling.trim(), plainName(spelling)]
    .map(named)
    .find((one) => one && readable(one.name));
  // GeoServer may strip a column's own name, `a:b`, and then read the hidden `b`.
  const twin = found && named(plainName(found.name));
  return twin && !readable(twin.name) ? undefined : found;
}

const indexes = new WeakMap<LayerDetail, ReadonlyMap<string, Attribute>>();

function indexOf(detail: LayerDetail): ReadonlyMap<string, Attribute> {
  return remember(indexes, detail, () => new Map(detail.attributes.map((one) => [one.name, one])));
}

function plainName(spelling: string): string {
  return spelling.trim().replace(/^[^:/]+:|\[1\]$/g, '');
}

function bindPredicate(predicate: Predicate, binding: Binding): Filter {
  if (predicate.kind === 'exists') {
    const { subject } = predicate;
    return subject.kind === 'attribute' && resolveAttribute(subject.name, binding) ? include : exclude;
  }
  const bound = mapOperands(predicate, (operand) => bindExpression(operand, binding));
  const plain = (bound.kind === 'compare' && callAsPredicate(bound)) || bound;
  if (plain.kind === 'bbox') return labelBbox(plain, binding);
  return mapPredicates(plain, (one) =>
    one.kind === 'spatial' || one.kind === 'distance' ? arrangeSpatial(one, binding) : one,
  );
}

function bindExpression(expression: Expression, binding: Binding): Expression {
  switch (expression.kind) {
    case 'attribute':
      return bindName(expression.name, binding);
    case 'geometry':
      return labelGeometry(expression, binding);
    case 'arithmetic': {
      const { left, right } = expression;
      return { ...expression, left: bindExpression(left, binding), right: bindExpression(right, binding) };
    }
    case 'call':
      return bindCall(expression, binding);
    default:
      return expression;
  }
}

function bindCall(expression: Call, binding: Binding): Expression {
  const { name } = checkCall(expression);
  if (name === 'geometry' || name === 'boundedBy') return bindName('', binding);
  const args = expression.args.map((arg) => bindExpression(arg, binding));
  const readsLayer = args.some(isShape) && attributesOf(expression).size > 0;
  return { kind: 'call', name, args: readsLayer ? args.map((arg) => besideLayer(arg, binding)) : args };
}

function isShape(expression: Expression): boolean {
  return expression.kind === 'geometry' || (expression.kind === 'call' && returnsGeometry(expression.name));
}

/** An argument beside the layer's geometry. GeoServer reprojects one in ECQL, but XML cannot label it. */
function besideLayer(argument: Expression, binding: Binding): Expression {
  const { srid } = binding.detail;
  if (argument.kind !== 'geometry') return labelComputed(argument, binding);
  if (argument.srid === undefined || srid === undefined || argument.srid === srid) return argument;
  return { kind: 'geometry', geometry: transformGeometry(argument.geometry, argument.srid, srid), srid };
}

function bindName(spelling: string, binding: Binding): Expression {
  const found = resolveAttribute(spelling, binding);
  if (found) return attribute(found.name);
  if (spelling !== '' && plainName(spelling) !== 'boundedBy') {
    throw new InputError(`Illegal property name: ${spelling}`);
  }
  const { geometry } = binding.detail;
  if (geometry === undefined || !binding.readable(geometry)) {
    throw new InputError('The layer has no geometry');
  }
  return attribute(geometry);
}

function readsYFirst({ detail: { srid }, axisOrder }: Binding): boolean {
  return axisOrder === 'authority' && srid !== undefined && isNorthFirst(srid);
}

function labelGeometry(literal: GeometryLiteral, binding: Binding): GeometryLiteral {
  if (literal.srid !== undefined) return literal;
  const geometry = readsYFirst(binding) ? swapAxes(literal.geometry) : literal.geometry;
  return { kind: 'geometry', geometry, srid: binding.detail.srid };
}

function labelBbox(box: Bbox, binding: Binding): Bbox {
  if (box.srid !== undefined) return box;
  return {
    ...box,
    bounds: readsYFirst(binding) ? swapBounds(box.bounds) : box.bounds,
    srid: binding.detail.srid,
  };
}

/** GeoServer wants the attribute first. */
function arrangeSpatial(predicate: Spatial | Distance, binding: Binding): Filter {
  const { left, right } = predicate;
  if (left.kind === 'attribute' || right.kind !== 'attribute') {
    return { ...predicate, right: labelComputed(right, binding) };
  }
  const operands = { left: right, right: labelComputed(left, binding) };
  if (predicate.operator === 'Within') return { ...predicate, ...operands, operator: 'Contains' };
  if (predicate.operator === 'Contains') return { ...predicate, ...operands, operator: 'Within' };
  return { ...predicate, ...operands };
}

/** A function such as `buffer` drops its argument's CRS, and GeoServer would read the result by the version. */
function labelComputed(operand: Expression, binding: Binding): Expression {
  if (operand.kind !== 'call' || !returnsGeometry(operand.name) || attributesOf(operand).size > 0) {
    return operand;
  }
  const literal = nodesOf(operand).find((node) => node.kind === 'geometry');
  const srid = literal?.srid ?? binding.detail.srid;
  if (srid === undefined) return operand;
  const label = !literal && readsYFirst(binding) ? `urn:ogc:def:crs:EPSG::${srid}` : `EPSG:${srid}`;
  return call('setCRS', [operand, text(label)]);
}
