import { InputError } from '../text/input-error.js';
import { allOf, anyOf, compare, exclude } from './build.js';
import type { Expression, Filter, Literal } from './model.js';

/** An instant is a period that ends where it begins. */
export interface Period {
  readonly begin: string;
  readonly end: string;
}

const instantPattern =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?)?(Z|[+-]\d\d(?::?\d\d)?)?$/i;
const durationPattern =
  /^(?=.*\d)P?(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/i;

/**
 * A date, or a date and time, in the one spelling that GeoServer reads correctly everywhere: it takes
 * the `.5` of an ECQL literal for 5 ms. `undefined` for any other text.
 */
export function normalInstant(text: string): string | undefined {
  const [, date, time, seconds = '00', fraction, zone = ''] = instantPattern.exec(text) ?? [];
  if (date === undefined) return undefined;
  const millis = fraction === undefined ? '' : `.${fraction.padEnd(3, '0').slice(0, 3)}`;
  const offset =
    zone.length < 3 ? zone.toUpperCase() : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
  const normal = `${date}${time === undefined ? '' : `T${time}:${seconds}${millis}`}${offset}`;
  const exists = !Number.isNaN(millisOf(normal)) && new Date(date).toISOString().startsWith(date);
  return exists ? normal : undefined;
}

export function readInstant(text: string): string {
  const instant = normalInstant(text);
  if (instant === undefined) {
    throw new InputError(`${text} is not a date or a time such as 2020-01-31T12:00:00Z`);
  }
  return instant;
}

/** A bare date becomes its midnight: ECQL's temporal operators take none, and some stores never match one. */
export function withTime(instant: string): string {
  return instant.includes('T') ? instant : `${instant.slice(0, 10)}T00:00:00${instant.slice(10)}`;
}

/** Of a normal instant. One without a zone is taken as UTC. */
export function millisOf(instant: string): number {
  const full = withTime(instant);
  return Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(full) ? full : `${full}Z`);
}

/** Moves an instant by an ISO 8601 duration. */
export function shift(instant: string, duration: string, sign: 1 | -1): string {
  const match = duration.length < 100 ? durationPattern.exec(duration) : null;
  if (!match) throw new InputError(`${duration} is not a duration such as P1M or T12H`);
  const part = (index: number): number => sign * Number(match[index] ?? 0);
  const date = new Date(millisOf(instant));
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + part(1) * 12 + part(2));
  // A month after 31 January is the end of February.
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  date.setTime(date.getTime() + (((part(3) * 24 + part(4)) * 60 + part(5)) * 60 + part(6)) * 1000);
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= 9999)) throw new InputError(`The duration ${duration} is too long`);
  return date.toISOString();
}

export function instantLiteral(instant: string): Literal {
  return { kind: 'instant', value: withTime(instant) };
}

type Relation = (subject: Expression, period: Period) => Filter;

const at =
  (operator: 'Before' | 'After' | 'TEquals', edge: keyof Period): Relation =>
  (subject, period) => ({ kind: 'temporal', operator, subject, instant: withTime(period[edge]) });
const during: Relation = (subject, { begin, end }) => ({
  kind: 'during',
  subject,
  begin: withTime(begin),
  end: withTime(end),
});
const never: Relation = () => exclude;

/** How the instant that an attribute holds can relate to a period. It is too short for the `never` ones. */
export const temporalRelations: ReadonlyMap<string, Relation> = new Map<string, Relation>([
  ['Before', at('Before', 'begin')],
  ['After', at('After', 'end')],
  ['During', during],
  [
    'TEquals',
    (subject, period) => (period.begin === period.end ? at('TEquals', 'end')(subject, period) : exclude),
  ],
  ['Begins', at('TEquals', 'begin')],
  ['Ends', at('TEquals', 'end')],
  [
    'BeforeOrDuring',
    (subject, period) => anyOf(at('Before', 'begin')(subject, period), during(subject, period)),
  ],
  ['DuringOrAfter', (subject, period) => anyOf(during(subject, period), at('After', 'end')(subject, period))],
  [
    'AnyInteracts',
    (subject, { begin, end }) =>
      allOf(compare(subject, '>=', instantLiteral(begin)), compare(subject, '<=', instantLiteral(end))),
  ],
  ...['BegunBy', 'EndedBy', 'TContains', 'Meets', 'MetBy', 'TOverlaps', 'OverlappedBy'].map(
    (name): [string, Relation] => [name, never],
  ),
]);

export function relateInTime(relation: string, subject: Expression, period: Period): Filter {
  const relate = temporalRelations.get(relation);
  if (!relate) throw new InputError(`${relation} is not a temporal operator`);
  if (millisOf(period.begin) > millisOf(period.end)) {
    throw new InputError('A period cannot end before it begins');
  }
  return relate(subject, period);
}
