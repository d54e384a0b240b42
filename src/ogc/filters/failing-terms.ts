import { allOf, anyOf, attribute, call, compare } from '../../filter/build.js';
import type { Expression, Filter } from '../../filter/model.js';
import { attributesOf, conjunctsOf, nodesOf, type Node } from '../../filter/walk.js';

const harmless =
  /^(?:str(?:ToLowerCase|ToUpperCase|Trim|Length|Concat|EqualsIgnoreCase|StartsWith|EndsWith)|isNull|env)$/i;

/** Whether a function gives a result for every value of its arguments. */
export function isHarmless(functionName: string): boolean {
  return harmless.test(functionName);
}

/** Whether a filter can raise an error on some rows and not on others, as `1 / (depth - 40)` does. */
export function mayFail(filter: Filter): boolean {
  return failingAttribute(filter) !== undefined;
}

/** The rows of `rows` that match a client's filter. */
export function within(rows: Filter, asked: Filter): Filter {
  return rows.kind === 'include' ? asked : allOf(rows, failingTermsLast(asked, rows));
}

/**
 * Keeps the terms that may fail away from all rows but `rows`, since an error would tell what a hidden row
 * holds. Stores reorder the terms of an AND. An OR with a function that no database has is not handed to
 * the store: GeoServer evaluates it itself, from left to right, after the terms that stand before it.
 */
export function failingTermsLast(asked: Filter, rows?: Filter): Filter {
  const name = failingAttribute(asked);
  if (name === undefined) return asked;
  const terms = conjunctsOf(asked);
  return allOf(
    terms.filter((term) => !mayFail(term)),
    anyOf(allOf(rows, terms.filter(mayFail)), never(name)),
  );
}

/** False, by a function that no database has. It reads an attribute, because GeoServer would drop a constant. */
export function never(attributeName: string): Filter {
  const isNull = call('isNull', [call('isNull', [attribute(attributeName)])]);
  return compare(isNull, '=', { kind: 'boolean', value: true });
}

function failingAttribute(filter: Filter): string | undefined {
  for (const node of nodesOf(filter)) {
    const [name] = computes(node) || casts(node) || endsInEscape(node) ? attributesOf(node) : [];
    if (name !== undefined) return name;
  }
  return undefined;
}

function computes(node: Node): boolean {
  return node.kind === 'arithmetic' || (node.kind === 'call' && !isHarmless(node.name));
}

/** GeoServer has the database cast a column to the type of what it is compared with, as in `name = strLength(code)`. */
function casts(node: Node): boolean {
  const readsRow = (operand: Expression): boolean => attributesOf(operand).size > 0;
  if (node.kind === 'between') return readsRow(node.lower) || readsRow(node.upper);
  if (node.kind !== 'compare' && node.kind !== 'in') return false;
  const operands = (node.kind === 'in' ? [node.subject, ...node.values] : [node.left, node.right]).filter(
    readsRow,
  );
  return operands.length > 1 && operands.some(({ kind }) => kind === 'call');
}

/** PostgreSQL rejects a LIKE pattern that ends in a backslash, but only on a row that matches up to there. */
function endsInEscape(node: Node): boolean {
  if (node.kind === 'like') return node.pattern.endsWith('\\');
  if (node.kind !== 'call' || !/^strEndsWith$/i.test(node.name)) return false;
  const [, end] = node.args;
  return end?.kind === 'string' ? end.value.endsWith('\\') : end?.kind !== 'number';
}
