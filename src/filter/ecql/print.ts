import { mapPositions } from '../../geometry/shapes/positions.js';
import { printWkt } from '../../geometry/wkt.js';
import { InputError } from '../../text/input-error.js';
import { remember } from '../../util/maps.js';
import { call } from '../build.js';
import type { Arithmetic, Comparison, Expression, Filter, GeometryLiteral, Predicate } from '../model.js';
import {
  callAsPredicate,
  membershipAsComparisons,
  temporalAsComparisons,
  withoutIgnoreCase,
} from '../rewrite.js';
import { keywords, routines } from './tokens.js';

/** GeoServer's parser recurses once for each operand in a row, so longer rows are bracketed in groups. */
const longestRow = 100;

/** Beyond our own keywords, what GeoServer does not read as a name: geometry types, units, durations, DE-9IM patterns. */
const otherReservedWords =
  /^(?:ID|SRID|UNKNOWN|EMPTY|ENVELOPE|(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION|FEET|(?:KILO)?METERS|T|[PT]\d[\dYMDTHS]*|[012TF]{9})$/i;

/**
 * Prints ECQL that GeoServer reads with the same meaning.
 * @throws InputError for the little that ECQL cannot say.
 */
export function printEcql(filter: Filter): string {
  switch (filter.kind) {
    case 'include':
    case 'exclude':
      return filter.kind.toUpperCase();
    case 'and':
    case 'or':
      return printRow(filter.operands.map(printOperand), ` ${filter.kind.toUpperCase()} `);
    case 'not':
      return printNegation(filter.operand);
    case 'id':
      return `IN (${filter.ids.map(quote).join(', ')})`;
    default:
      return printPredicate(filter);
  }
}

function printOperand(filter: Filter): string {
  return filter.kind === 'and' || filter.kind === 'or' ? `(${printEcql(filter)})` : printEcql(filter);
}

function printRow(operands: readonly string[], separator: string): string {
  if (operands.length <= longestRow) return operands.join(separator);
  const groups: string[] = [];
  for (let at = 0; at < operands.length; at += longestRow) {
    groups.push(`(${operands.slice(at, at + longestRow).join(separator)})`);
  }
  return printRow(groups, separator);
}

function printNegation(operand: Filter): string {
  return operand.kind === 'null' ? `${print(operand.subject)} IS NOT NULL` : `NOT (${printEcql(operand)})`;
}

function printPredicate(filter: Predicate): string {
  switch (filter.kind) {
    case 'compare':
      return printComparison(filter);
    case 'between':
      return `${print(filter.subject)} BETWEEN ${print(filter.lower)} AND ${print(filter.upper)}`;
    case 'like':
      return `${print(filter.subject)} ${filter.ignoreCase ? 'ILIKE' : 'LIKE'} ${quote(filter.pattern)}`;
    case 'in':
      return filter.subject.kind === 'attribute' || filter.subject.kind === 'call'
        ? `${print(filter.subject)} IN (${filter.values.map(print).join(', ')})`
        : printOperand(membershipAsComparisons(filter));
    case 'null':
      return `${print(filter.subject)} IS NULL`;
    case 'exists':
      return `${print(filter.subject)} EXISTS`;
    case 'bbox': {
      const label = filter.srid === undefined ? '' : `, 'EPSG:${filter.srid}'`;
      return `BBOX(${print(filter.subject ?? call('geometry', []))}, ${filter.bounds.map(printNumber).join(', ')}${label})`;
    }
    case 'spatial':
      return `${filter.operator.toUpperCase()}(${print(filter.left)}, ${print(filter.right)})`;
    case 'distance': {
      const args = [print(filter.left), print(filter.right), printNumber(filter.distance), filter.unit];
      return `${filter.operator.toUpperCase()}(${args.join(', ')})`;
    }
    case 'temporal':
    case 'during':
      if (filter.subject.kind !== 'attribute') return printOperand(temporalAsComparisons(filter));
      return filter.kind === 'during'
        ? `${print(filter.subject)} DURING ${filter.begin}/${filter.end}`
        : `${print(filter.subject)} ${filter.operator.toUpperCase()} ${filter.instant}`;
  }
}

function printComparison(filter: Comparison): string {
  const predicate = callAsPredicate(filter);
  if (predicate) return printOperand(predicate);
  const { left, operator, right } = filter.ignoreCase ? withoutIgnoreCase(filter) : filter;
  return `${print(left)} ${operator} ${print(right)}`;
}

function print(expression: Expression): string {
  switch (expression.kind) {
    case 'attribute':
      return printName(expression.name);
    case 'string':
      return quote(expression.value);
    case 'number':
    case 'instant':
    case 'boolean':
      return String(expression.value);
    case 'geometry':
      return printGeometry(expression);
    case 'arithmetic':
      return printArithmetic(expression);
    case 'call':
      if (!isPlainWord(expression.name)) {
        throw new InputError(`ECQL cannot call the function ${expression.name}`);
      }
      return `${expression.name}(${expression.args.map(print).join(', ')})`;
  }
}

function printArithmetic({ left, operator, right }: Arithmetic): string {
  const rank = (sign: string): number => ('*/'.includes(sign) ? 2 : 1);
  const side = (operand: Expression, lowestRank: number): string =>
    operand.kind === 'arithmetic' && rank(operand.operator) < lowestRank
      ? `(${print(operand)})`
      : print(operand);
  return `${side(left, rank(operator))} ${operator} ${side(right, rank(operator) + 1)}`;
}

const printedGeometries = new WeakMap<object, string>();

/** A rule's area is printed for every request, so the text is kept while the geometry lives. */
function printGeometry({ geometry, srid }: GeometryLiteral): string {
  // GeoServer's ECQL has no third ordinate.
  const wkt = remember(printedGeometries, geometry, () =>
    printWkt(mapPositions(geometry, (position) => position.slice(0, 2))),
  );
  return srid === undefined ? wkt : `SRID=${srid};${wkt}`;
}

/** Digits alone are read as a 64-bit integer. */
function printNumber(value: number): string {
  if (!Number.isFinite(value)) throw new InputError('A number in the filter is too large');
  return Math.abs(value) < 1e18 ? String(value) : value.toExponential();
}

function isPlainWord(word: string): boolean {
  const upper = word.toUpperCase();
  return (
    /^[a-z_]\w*$/i.test(word) &&
    !keywords.has(upper) &&
    !routines.has(upper) &&
    !otherReservedWords.test(word)
  );
}

function printName(name: string): string {
  if (isPlainWord(name)) return name;
  if (name === '') return 'geometry()';
  if (name.includes('"')) throw new InputError(`ECQL cannot name the attribute ${name}`);
  return `"${guardEscapes(name)}"`;
}

function quote(value: string): string {
  return `'${guardEscapes(value).split("'").join("''")}'`;
}

/**
 * GeoServer decodes Java's Unicode escapes before it looks for quotes, so an escaped quote in a text
 * would end it. A backslash that is itself escaped in that way starts nothing.
 */
function guardEscapes(value: string): string {
  return value.includes('\\u') ? value.replaceAll('\\', '\\u005c') : value;
}
