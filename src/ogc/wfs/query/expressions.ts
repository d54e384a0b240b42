import type { Expression, Filter } from '../../../filter/model.js';
import { mapOperands, mapPredicates } from '../../../filter/walk.js';

/** Replaces the attributes and literals of an expression, at any depth. */
export function mapLeaves(expression: Expression, map: (leaf: Expression) => Expression): Expression {
  if (expression.kind === 'call')
    return { ...expression, args: expression.args.map((arg) => mapLeaves(arg, map)) };
  if (expression.kind !== 'arithmetic') return map(expression);
  return { ...expression, left: mapLeaves(expression.left, map), right: mapLeaves(expression.right, map) };
}

export function mapFilterLeaves(filter: Filter, map: (leaf: Expression) => Expression): Filter {
  return mapPredicates(filter, (predicate) => mapOperands(predicate, (operand) => mapLeaves(operand, map)));
}
