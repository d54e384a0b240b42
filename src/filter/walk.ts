import { limits } from '../limits.js';
import { InputError, type TextPosition } from '../text/input-error.js';
import { allOf, anyOf, attribute, not } from './build.js';
import type { Expression, Filter, Predicate } from './model.js';

export type Node = Filter | Expression;

/** The attributes that it reads, spelt as they stand. `''` is the default geometry of an unbound filter. */
export function attributesOf(root: Node): Set<string> {
  const names = new Set<string>();
  for (const node of nodesOf(root)) {
    if (node.kind === 'attribute') names.add(node.name);
    else if (node.kind === 'call' && /^(geometry|boundedBy)$/i.test(node.name)) names.add('');
  }
  return names;
}

/** Every filter and expression in a tree, parents first. */
export function nodesOf(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

/** The terms that must all hold: the operands of an AND, or else the filter itself. */
export function conjunctsOf(filter: Filter): readonly Filter[] {
  return filter.kind === 'and' ? filter.operands : [filter];
}

/** Readers call this, so that everything else may recurse freely. */
export function checkDepth<T extends Node>(root: T, position?: () => TextPosition): T {
  let level: readonly Node[] = [root];
  for (let depth = 0; level.length > 0; depth += 1) {
    if (depth > limits.filterDepth) throw tooDeep(position?.());
    level = level.flatMap(childrenOf);
  }
  return root;
}

export function tooDeep(position?: TextPosition): InputError {
  return new InputError(`The filter is nested deeper than the limit of ${limits.filterDepth}`, position);
}

/** Rebuilds the logic around predicates that `map` may replace. */
export function mapPredicates(filter: Filter, map: (predicate: Predicate) => Filter): Filter {
  switch (filter.kind) {
    case 'include':
    case 'exclude':
    case 'id':
      return filter;
    case 'and':
      return allOf(filter.operands.map((operand) => mapPredicates(operand, map)));
    case 'or':
      return anyOf(filter.operands.map((operand) => mapPredicates(operand, map)));
    case 'not':
      return not(mapPredicates(filter.operand, map));
    default:
      return map(filter);
  }
}

/** Replaces a predicate's own operands, and not the expressions inside them. */
export function mapOperands(predicate: Predicate, map: (operand: Expression) => Expression): Predicate {
  switch (predicate.kind) {
    case 'compare':
    case 'spatial':
    case 'distance':
      return { ...predicate, left: map(predicate.left), right: map(predicate.right) };
    case 'between': {
      const { subject, lower, upper } = predicate;
      return { ...predicate, subject: map(subject), lower: map(lower), upper: map(upper) };
    }
    case 'in':
      return {
        ...predicate,
        subject: map(predicate.subject),
        values: predicate.values.map((one) => map(one)),
      };
    default:
      return { ...predicate, subject: map(predicate.subject ?? attribute('')) };
  }
}

function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'and':
    case 'or':
      return node.operands;
    case 'not':
      return [node.operand];
    case 'compare':
    case 'spatial':
    case 'distance':
    case 'arithmetic':
      return [node.left, node.right];
    case 'between':
      return [node.subject, node.lower, node.upper];
    case 'in':
      return [node.subject, ...node.values];
    case 'like':
    case 'null':
    case 'exists':
    case 'temporal':
    case 'during':
    case 'bbox':
      return [node.subject ?? attribute('')];
    case 'call':
      return node.args;
    default:
      return [];
  }
}

/** Replaces the attributes and literals of an expression, at any depth. */
export function mapLeaves(expression: Expression, map: (leaf: Expression) => Expression): Expression {
  if (expression.kind === 'call') {
    return { ...expression, args: expression.args.map((arg) => mapLeaves(arg, map)) };
  }
  if (expression.kind !== 'arithmetic') return map(expression);
  return { ...expression, left: mapLeaves(expression.left, map), right: mapLeaves(expression.right, map) };
}

export function mapFilterLeaves(filter: Filter, map: (leaf: Expression) => Expression): Filter {
  return mapPredicates(filter, (predicate) => mapOperands(predicate, (operand) => mapLeaves(operand, map)));
}
