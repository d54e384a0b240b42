import type { Geometry } from 'geojson';
import { allOf, anyOf, attribute, call, compare, exclude, text } from '../../../filter/build.js';
import { assume } from '../../../filter/evaluate/assume.js';
import { evaluate, type Surroundings } from '../../../filter/evaluate/evaluate.js';
import { agreed, isGeometry, literalOf, type Value } from '../../../filter/evaluate/values.js';
import type { Expression, Filter } from '../../../filter/model.js';
import { attributesOf, conjunctsOf } from '../../../filter/walk.js';
import { areaIntersects } from '../../../geometry/areas/query.js';
import { isKnownSrid } from '../../../geometry/crs/crs.js';
import { pathsOf } from '../../../geometry/shapes/positions.js';
import { formatNumber } from '../../../geometry/wkt.js';
import { Refusal } from '../../refusal.js';
import { seenWhole, type EditableType } from './editable.js';
import type { Assignment, Guard } from './model.js';

// What the result of an edit must satisfy. No message tells a rule's text, or a hidden attribute's name.

type Values = ReadonlyMap<string, Value | undefined>;

export function refusedEdit(reason: string): Refusal {
  return new Refusal('LIMIT_EXCEEDED', reason, { locator: 'Transaction' });
}

export function valuesOf(assignments: readonly Assignment[]): Values {
  return new Map(assignments.map(({ attribute, value }) => [attribute.name, value]));
}

export function surroundingsOf({ detail }: EditableType): Surroundings {
  return { srid: detail.srid, now: Date.now() };
}

/** @throws Refusal unless a new feature meets the area and the write filter. */
export function checkInsert(assignments: readonly Assignment[], type: EditableType, id?: string): void {
  // The store fills a mandatory attribute that is left out.
  const omitted = type.detail.attributes.map(
    ({ name, mandatory }) => [name, mandatory ? undefined : null] as const,
  );
  const values: Values = new Map([...omitted, ...valuesOf(assignments)]);
  checkArea(values, type);
  const truths = asStored(values).map((stored) =>
    evaluate(type.writeFilter, { id, values: stored }, surroundingsOf(type)),
  );
  if (truths.includes(false)) throw refusedEdit(outsideFilter(type));
  if (agreed(truths) !== true) throw refusedEdit(undecidable(type));
}

/**
 * Checks what the new values of an update settle by themselves, and returns what each row must satisfy
 * besides. The rows match the write filter and the area before it, so only a change can take them out.
 * @throws Refusal
 */
export function checkUpdate(assignments: readonly Assignment[], type: EditableType): Guard[] {
  const values = valuesOf(assignments);
  if (values.has(type.detail.geometry ?? '')) checkArea(values, type);
  const uncut = assignments
    .filter(({ attribute }) => attribute.type === 'geometry')
    .map(({ attribute: { name } }) => ({
      filter: seenWhole(name, type),
      reason: `${name} cannot be changed on a feature that is cut to your area: the rest would be lost`,
    }));
  return [...uncut, staysInFilter(assignments, type)].filter(({ filter }) => filter.kind !== 'include');
}

function staysInFilter(assignments: readonly Assignment[], type: EditableType): Guard {
  const { writeFilter, readable } = type;
  const values = valuesOf(assignments);
  const terms = conjunctsOf(writeFilter);
  const affected = allOf(terms.filter((term) => [...attributesOf(term)].some((name) => values.has(name))));
  const around = surroundingsOf(type);
  if (evaluate(affected, { values }, around) === false) throw refusedEdit(outsideFilter(type));

  // An answer that turned on a hidden attribute would tell its value, so those count as doubtful.
  const rest = allOf(
    asStored(values).map((stored) => assume(affected, { ...around, values: stored, mayRead: readable })),
  );
  const read = attributesOf(affected);
  const unchanged = allOf(
    assignments.filter(({ attribute }) => read.has(attribute.name)).map((one) => holdsAlready(one)),
  );
  return {
    filter: anyOf(rest, unchanged),
    reason: rest.kind === 'exclude' ? undecidable(type) : outsideFilter(type),
  };
}

/** The values as they are sent, and as a store keeps them that drops the spaces around a text. */
function asStored(values: Values): Values[] {
  const trimmed = [...values].map(
    ([name, value]) => [name, typeof value === 'string' ? value.trim() : value] as const,
  );
  return trimmed.some(([name, value]) => value !== values.get(name)) ? [values, new Map(trimmed)] : [values];
}

function checkArea(values: Values, { area, detail, layer }: EditableType): void {
  if (!area) return;
  const geometry = detail.geometry === undefined ? null : values.get(detail.geometry);
  if (geometry === null) {
    throw refusedEdit(`A feature of ${layer.qualifiedName} needs a geometry in your allowed area`);
  }
  if (!isGeometry(geometry) || detail.srid === undefined || !isKnownSrid(detail.srid)) {
    throw refusedEdit(
      'The geometry cannot be checked against your allowed area: it is missing, or its CRS cannot be transformed',
    );
  }
  if (!areaIntersects(area, geometry, detail.srid)) {
    throw refusedEdit('The geometry lies outside your allowed area');
  }
}

function outsideFilter({ layer }: EditableType): string {
  return `The feature would not satisfy your write filter on ${layer.qualifiedName}`;
}

function undecidable({ layer }: EditableType): string {
  return `The feature cannot be shown to satisfy your write filter on ${layer.qualifiedName}`;
}

/** GDAL and OpenLayers send every attribute back. A read-only one may come, with the value that it has. */
export function staysUnchanged(assignment: Assignment): Guard {
  return { filter: holdsAlready(assignment, true), reason: readOnlyAttribute(assignment) };
}

export function readOnlyAttribute({ attribute }: Assignment): string {
  return `The attribute ${attribute.name} is read-only`;
}

/** The rows that have this value. `roughly` allows for the digits that a value loses on its way to a client. */
function holdsAlready({ attribute: { name, type }, value, sent }: Assignment, roughly = false): Filter {
  const subject = attribute(name);
  // A shapefile has empty texts in place of nulls.
  if (value === null) {
    return anyOf(
      { kind: 'null', subject },
      roughly && type === 'string' ? compare(subject, '=', text('')) : null,
    );
  }
  if (isGeometry(value)) {
    const tolerance = number(roughly ? lastDigitOf(value) : 0);
    const same = call('equalsExactTolerance', [subject, { kind: 'geometry', geometry: value }, tolerance]);
    return compare(same, '=', { kind: 'boolean', value: true });
  }
  if (roughly && typeof value === 'number') {
    const slack = Math.abs(value) * 1e-7;
    return { kind: 'between', subject, lower: number(value - slack), upper: number(value + slack) };
  }
  const literal = typeof sent === 'string' ? (literalOf(value) ?? text(sent)) : undefined;
  return literal ? compare(subject, '=', literal) : exclude;
}

/** GeoServer rounds coordinates, to four decimals at the least. */
function lastDigitOf(geometry: Geometry): number {
  const decimals = (coordinate: number): number => formatNumber(coordinate).split('.')[1]?.length ?? 0;
  const most = pathsOf(geometry)
    .flat(2)
    .reduce((longest, coordinate) => Math.max(longest, decimals(coordinate)), 4);
  return 10 ** -Math.min(most, 8);
}

function number(value: number): Expression {
  return { kind: 'number', value: formatNumber(value) };
}
