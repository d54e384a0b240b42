import { allOf, anyOf, exclude, include, not } from '../build.js';
import type { Expression, Filter, Predicate } from '../model.js';
import { attributesOf, mapOperands } from '../walk.js';
import { evaluate, type Surroundings } from './evaluate.js';
import { literalOf, type Value } from './values.js';

export interface Assumption extends Surroundings {
  /** The attributes that are taken as given; `undefined` for one whose value cannot be reasoned about. */
  readonly values: ReadonlyMap<string, Value | undefined>;
  /** Whether the result may read another attribute. */
  readonly mayRead: (name: string) => boolean;
}

/**
 * What is left of a bound filter once some attributes have given values: a filter on the others, for
 * GeoServer to evaluate. A feature that matches it would match the original with those values. What cannot
 * be decided counts against the feature.
 */
export function assume(filter: Filter, assumption: Assumption, doubt: Filter = exclude): Filter {
  switch (filter.kind) {
    case 'include':
    case 'exclude':
    case 'id':
      return filter;
    case 'and':
      return allOf(filter.operands.map((operand) => assume(operand, assumption, doubt)));
    case 'or':
      return anyOf(filter.operands.map((operand) => assume(operand, assumption, doubt)));
    case 'not':
      return not(assume(filter.operand, assumption, not(doubt)));
    default:
      return assumeIn(filter, assumption) ?? doubt;
  }
}

function assumeIn(predicate: Predicate, assumption: Assumption): Filter | undefined {
  const { values, mayRead } = assumption;
  const names = [...attributesOf(predicate)];
  const others = names.filter((name) => !values.has(name));
  if (others.length === names.length) return others.every(mayRead) ? predicate : undefined;
  const truth = evaluate(predicate, { values }, assumption);
  if (truth !== undefined) return truth ? include : exclude;
  if (others.length === 0 || !others.every(mayRead)) return undefined;

  // Only as a whole operand of a comparison is a literal sure to be treated as the column was.
  if (predicate.kind !== 'compare' && predicate.kind !== 'between') return undefined;
  const substituted = mapOperands(
    predicate,
    (operand): Expression => (operand.kind === 'attribute' && literalOf(values.get(operand.name))) || operand,
  );
  return [...attributesOf(substituted)].some((name) => values.has(name)) ? undefined : substituted;
}
