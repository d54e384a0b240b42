import { allOf, anyOf, call, compare, idFilter, not, text } from './build.js';
import {
  spatialOperators,
  type Call,
  type Comparison,
  type Expression,
  type Filter,
  type Like,
  type Membership,
  type Temporal,
} from './model.js';
import { instantLiteral } from './time.js';

// Each encoding lacks something that another has. These say the same in simpler words.

export function withoutIgnoreCase({ left, operator, right }: Comparison): Comparison {
  return compare(lowerCased(left), operator, lowerCased(right));
}

export function likeWithoutIgnoreCase({ subject, pattern }: Like): Like {
  return { kind: 'like', subject: lowerCased(subject), pattern: pattern.toLowerCase(), ignoreCase: false };
}

function lowerCased(expression: Expression): Expression {
  return expression.kind === 'string'
    ? text(expression.value.toLowerCase())
    : call('strToLowerCase', [expression]);
}

export function membershipAsComparisons({ subject, values }: Membership): Filter {
  return anyOf(values.map((value) => compare(subject, '=', value)));
}

export function temporalAsComparisons(filter: Temporal): Filter {
  const { subject } = filter;
  if (filter.kind === 'during') {
    return allOf(
      compare(subject, '>', instantLiteral(filter.begin)),
      compare(subject, '<', instantLiteral(filter.end)),
    );
  }
  const operators = { Before: '<', After: '>', TEquals: '=' } as const;
  return compare(subject, operators[filter.operator], instantLiteral(filter.instant));
}

/** Turns `in(a, 1, 2) = true` and the like into predicates, since ECQL cannot call a function named like a keyword. */
export function callAsPredicate({ left, operator, right }: Comparison): Filter | undefined {
  const [called, other] = left.kind === 'call' ? [left, right] : [right, left];
  if (called.kind !== 'call' || (operator !== '=' && operator !== '<>')) return undefined;
  if (other.kind !== 'string' && other.kind !== 'boolean') return undefined;
  const value = String(other.value);
  const holdsIf = (wanted: boolean, filter?: Filter): Filter | undefined =>
    filter && (wanted === (operator === '=') ? filter : not(filter));
  if (called.name.toLowerCase() === 'id') return holdsIf(true, idFilter([value]));
  return /^(true|false)$/i.test(value) ? holdsIf(/^true$/i.test(value), predicateOf(called)) : undefined;
}

function predicateOf({ name, args }: Call): Filter | undefined {
  const [subject, second, third] = args;
  const lowerName = name.toLowerCase();
  if (!subject || !second) return undefined;
  if (lowerName === 'in') return { kind: 'in', subject, values: args.slice(1) };
  if (lowerName === 'between' && third) return { kind: 'between', subject, lower: second, upper: third };
  const operator = spatialOperators.find((one) => one.toLowerCase() === lowerName);
  return operator && { kind: 'spatial', operator, left: subject, right: second };
}
