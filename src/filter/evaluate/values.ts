import type { Geometry } from 'geojson';
import type { Literal } from '../model.js';
import { millisOf, normalInstant } from '../time.js';

export interface Moment {
  readonly type: 'date' | 'datetime';
  readonly millis: number;
}

/** A whole number is a `bigint`, so that a 64-bit key stays exact. A geometry is in the layer's CRS, x first. */
export type Value = null | string | boolean | number | bigint | Moment | Geometry;

/** `undefined` where the answer cannot be known here, or depends on the kind of store. */
export type Truth = boolean | undefined;

/** The one answer that all the ways of reading something give, if there is one. */
export function agreed<T>(answers: readonly (T | undefined)[]): T | undefined {
  return answers.every((answer) => answer === answers[0]) ? answers[0] : undefined;
}

function isMoment(value: Value | undefined): value is Moment {
  return typeof value === 'object' && value !== null && 'millis' in value;
}

export function isGeometry(value: Value | undefined): value is Geometry {
  return typeof value === 'object' && value !== null && !('millis' in value);
}

export function toNumeric(value: Value | undefined): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  if (typeof value !== 'string') return undefined;
  if (/^[+-]?\d{1,19}$/.test(value)) return BigInt(value);
  const number = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(value) ? Number(value) : NaN;
  return Number.isFinite(number) ? number : undefined;
}

export function toBoolean(value: Value | undefined): Truth {
  if (typeof value === 'boolean') return value;
  if (typeof value !== 'string') return undefined;
  return /^(true|false)$/i.test(value) ? /^true$/i.test(value) : undefined;
}

/** Java and SQL print fractions and dates differently, so those have no text. */
export function toText(value: Value | undefined): string | undefined {
  return typeof value === 'string' || typeof value === 'bigint' ? String(value) : undefined;
}

export function toMoment(value: Value | undefined): Moment | undefined {
  if (isMoment(value)) return value;
  const instant = typeof value === 'string' ? normalInstant(value) : undefined;
  return instant === undefined ? undefined : { type: 'datetime', millis: millisOf(instant) };
}

/** `undefined` for a null, which has no literal, and for a geometry. */
export function literalOf(value: Value | undefined): Literal | undefined {
  if (isMoment(value)) {
    return {
      kind: 'instant',
      value: new Date(value.millis).toISOString().slice(0, value.type === 'date' ? 10 : undefined),
    };
  }
  if (value === undefined || typeof value === 'object') return undefined;
  if (typeof value === 'boolean') return { kind: 'boolean', value };
  return { kind: typeof value === 'string' ? 'string' : 'number', value: String(value) };
}

const collator = new Intl.Collator('en');
const dayMillis = 86_400_000;

/**
 * Every order in which some store would put two values: negative, zero or positive. Empty when they
 * cannot be compared.
 */
export function ordersOf(a: NonNullable<Value>, b: NonNullable<Value>): number[] {
  if (typeof a === 'string' && typeof b === 'string') {
    // Java goes by code unit, and a database by its collation.
    return [order(a, b), collator.compare(a, b) || order(a, b)];
  }
  if (isMoment(a) || isMoment(b)) return ordersInTime(toMoment(a), toMoment(b));
  const [x, y] = [a, b].map(typeof a === 'boolean' || typeof b === 'boolean' ? toBit : toNumeric);
  return x === undefined || y === undefined ? [] : [order(x, y)];
}

function toBit(value: Value): number | undefined {
  const truth = toBoolean(value);
  return truth === undefined ? undefined : Number(truth);
}

function ordersInTime(a?: Moment, b?: Moment): number[] {
  if (!a || !b) return [];
  if (a.type === 'datetime' && b.type === 'datetime') return [order(a.millis, b.millis)];
  // A database drops the time of what it compares with a date column.
  return [
    order(a.millis, b.millis),
    order(Math.floor(a.millis / dayMillis), Math.floor(b.millis / dayMillis)),
  ];
}

function order<T extends string | number | bigint>(a: T, b: T): number {
  return a < b ? -1 : Number(a > b);
}
