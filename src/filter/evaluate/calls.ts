import type { Geometry } from 'geojson';
import { polygonsIn, toJts, type Jts } from '../../geometry/shapes/jts.js';
import { signedArea } from '../../geometry/shapes/planar.js';
import { isEmptyGeometry, pathsOf, xOf, yOf } from '../../geometry/shapes/positions.js';
import { distance, relatesAs } from '../../geometry/shapes/predicates.js';
import { parseWkt } from '../../geometry/wkt.js';
import type { ArithmeticOperator, ComparisonOperator } from '../model.js';
import {
  agreed,
  isGeometry,
  ordersOf,
  toBoolean,
  toNumeric,
  toText,
  type Truth,
  type Value,
} from './values.js';

type Result = Value | undefined;
type Implementation = (args: readonly Value[]) => Result;

/** Converts every argument, and gives up if one does not convert, as a null does not. */
function on<T>(convert: (value: Value) => T | undefined, compute: (...args: T[]) => Result): Implementation {
  return (args) => {
    const converted = args.map(convert).filter((value) => value !== undefined);
    return converted.length === args.length ? compute(...converted) : undefined;
  };
}

const toNumber = (value: Result): number | undefined => {
  const numeric = toNumeric(value);
  return numeric === undefined ? undefined : Number(numeric);
};
const toWhole = (value: Result): bigint | undefined => {
  const numeric = toNumeric(value);
  return typeof numeric === 'bigint' ? numeric : undefined;
};
const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);

const onTexts = (compute: (...args: string[]) => Result): Implementation => on(toText, compute);
const onNumbers = (compute: (...args: number[]) => number): Implementation =>
  on(toNumber, (...args) => finite(compute(...args)));
const onGeometries = (compute: (...args: Geometry[]) => Result): Implementation =>
  on((value) => (isGeometry(value) ? value : undefined), compute);

const holdsFor: Readonly<Record<ComparisonOperator, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

export function compareValues(a: Result, operator: ComparisonOperator, b: Result): Truth {
  if (a === undefined || b === undefined || (a === null && b === null)) return undefined;
  if (a === null || b === null) return operator === '<>';
  return agreed(ordersOf(a, b).map(holdsFor[operator]));
}

export function calculate(left: Result, operator: ArithmeticOperator, right: Result): Result {
  const [a, b] = [toNumeric(left), toNumeric(right)];
  if (a === undefined || b === undefined) return undefined;
  const [x, y] = [Number(a), Number(b)];
  const result = finite({ '+': x + y, '-': x - y, '*': x * y, '/': x / y }[operator]);
  if (result === undefined || typeof a !== 'bigint' || typeof b !== 'bigint') return result;
  // A database divides whole numbers without the remainder, and Java with it.
  return Number.isSafeInteger(result) ? BigInt(result) : undefined;
}

const comparing =
  (operator: ComparisonOperator): Implementation =>
  ([a, b]) =>
    a === null || b === null ? undefined : compareValues(a, operator, b);

const isAmong: Implementation = ([subject, ...values]) => {
  const answers = values.map((value) => comparing('=')([subject ?? null, value]));
  return answers.includes(true) || agreed(answers);
};

const substring: Implementation = ([subject, ...range]) => {
  const text = toText(subject);
  const [from, to] = [toNumber(range[0]), range.length > 1 ? toNumber(range[1]) : text?.length];
  if (text === undefined || from === undefined || to === undefined) return undefined;
  return from >= 0 && from <= to && to <= text.length ? text.slice(from, to) : undefined;
};

/** Only for patterns that Java and JavaScript read alike. */
function matchesWhole(text: string, pattern: string): Truth {
  if (/\\[^dDwW\W]|&&|\[[^\]]*\[/.test(pattern)) return undefined;
  try {
    return new RegExp(`^(?:${pattern})$`, 'u').test(text);
  } catch {
    return undefined;
  }
}

function areaOf(geometry: Geometry): number {
  if (geometry.type === 'GeometryCollection') return sum(geometry.geometries.map(areaOf));
  const polygons =
    geometry.type === 'Polygon'
      ? [geometry.coordinates]
      : geometry.type === 'MultiPolygon'
        ? geometry.coordinates
        : [];
  return sum(
    polygons.flatMap((rings) =>
      rings.map((ring, index) => Math.abs(signedArea(ring)) * (index === 0 ? 1 : -1)),
    ),
  );
}

function lengthOf(geometry: Geometry): number {
  const steps = pathsOf(geometry).flatMap((path) =>
    path.map((to, index) => {
      const from = path[index - 1] ?? to;
      return Math.hypot(xOf(to) - xOf(from), yOf(to) - yOf(from));
    }),
  );
  return sum(steps);
}

const buffer: Implementation = ([shape, width]) => {
  const by = toNumber(width);
  if (!isGeometry(shape) || by === undefined) return undefined;
  const grown = (toJts(shape) as Jts & { buffer(by: number): Jts }).buffer(by);
  return { type: 'MultiPolygon', coordinates: polygonsIn(grown) };
};

const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);

const named: Readonly<Record<string, Implementation>> = {
  isNull: ([value]) => value === null,
  not: on(toBoolean, (a) => !a),
  if_then_else: ([condition, then, otherwise]) =>
    on(toBoolean, (holds) => (holds ? then : otherwise))([condition ?? null]),
  equalTo: comparing('='),
  notEqualTo: comparing('<>'),
  lessThan: comparing('<'),
  lessEqualThan: comparing('<='),
  greaterThan: comparing('>'),
  greaterEqualThan: comparing('>='),
  'in in2 in3 in4 in5 in6 in7 in8 in9 in10': isAmong,

  strToLowerCase: onTexts((a) => a.toLowerCase()),
  // Java makes ß two letters, and a database leaves it.
  strToUpperCase: onTexts((a) => (a.toUpperCase().length === a.length ? a.toUpperCase() : undefined)),
  strTrim: onTexts((a) => agreed([a.trim(), a.replace(/^ +|(?<! ) +$/g, '')])),
  strLength: onTexts((a) => agreed([a.length, [...a].length].map(BigInt))),
  'strConcat Concatenate': onTexts((...parts) => parts.join('')),
  strStartsWith: onTexts((a, b) => a.startsWith(b)),
  strEndsWith: onTexts((a, b) => a.endsWith(b)),
  strEqualsIgnoreCase: onTexts((a, b) => a.toLowerCase() === b.toLowerCase()),
  strIndexOf: onTexts((a, b) => BigInt(a.indexOf(b))),
  strLastIndexOf: onTexts((a, b) => BigInt(a.lastIndexOf(b))),
  'strSubstring strSubstringStart': substring,
  'strMatches isLike': onTexts(matchesWhole),

  'parseInt parseLong': on(toWhole, (a) => (a === BigInt.asIntN(32, a) ? a : undefined)),
  'parseDouble int2ddouble': onNumbers((a) => a),
  'abs abs_2': on(toWhole, (a) => (a < 0n ? -a : a)),
  abs_4: onNumbers(Math.abs),
  modulo: on(toWhole, (a, b) => (b === 0n ? undefined : ((a % b) + b) % b)),
  ceil: onNumbers(Math.ceil),
  floor: onNumbers(Math.floor),
  // Stores round halves in different directions.
  'round round_2 roundDouble rint': onNumbers((a) => (Math.abs(a % 1) === 0.5 ? NaN : Math.round(a))),
  min: onNumbers(Math.min),
  max: onNumbers(Math.max),
  pow: onNumbers(Math.pow),
  sqrt: onNumbers(Math.sqrt),
  exp: onNumbers(Math.exp),
  log: onNumbers(Math.log),
  pi: () => Math.PI,

  'Area area2': onGeometries(areaOf),
  buffer,
  geomFromWKT: onTexts((wkt) => parseWkt(wkt).geometry),
  geomLength: onGeometries(lengthOf),
  geometryType: onGeometries((a) => a.type),
  isEmpty: onGeometries(isEmptyGeometry),
  numPoints: onGeometries((a) => BigInt(sum(pathsOf(a).map((path) => path.length)))),
  getX: onGeometries((a) => (a.type === 'Point' ? a.coordinates[0] : undefined)),
  getY: onGeometries((a) => (a.type === 'Point' ? a.coordinates[1] : undefined)),
  distance: onGeometries((a, b) => finite(distance(a, b))),
  relatePattern: ([a, b, pattern]) =>
    isGeometry(a) && isGeometry(b) && typeof pattern === 'string' ? relatesAs(a, b, pattern) : undefined,
};

/** By the spelling that binding gives them. */
export const implementations: ReadonlyMap<string, Implementation> = new Map(
  Object.entries(named).flatMap(([names, run]) => names.split(' ').map((name) => [name, run] as const)),
);
