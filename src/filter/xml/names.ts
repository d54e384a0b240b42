import type { ArithmeticOperator, ComparisonOperator } from '../model.js';

export const comparisonElements: Readonly<Record<ComparisonOperator, string>> = {
  '=': 'PropertyIsEqualTo',
  '<>': 'PropertyIsNotEqualTo',
  '<': 'PropertyIsLessThan',
  '<=': 'PropertyIsLessThanOrEqualTo',
  '>': 'PropertyIsGreaterThan',
  '>=': 'PropertyIsGreaterThanOrEqualTo',
};

export const arithmeticElements: Readonly<Record<ArithmeticOperator, string>> = {
  '+': 'Add',
  '-': 'Sub',
  '*': 'Mul',
  '/': 'Div',
};

export function byElement<T extends string>(elements: Readonly<Record<T, string>>): ReadonlyMap<string, T> {
  return new Map((Object.keys(elements) as T[]).map((operator) => [elements[operator], operator]));
}
