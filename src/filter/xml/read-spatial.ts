import { boundsOf } from '../../geometry/shapes/positions.js';
import { textOf, type XmlElement } from '../../xml/tree.js';
import { attribute } from '../build.js';
import type { DistanceUnit, Expression, Filter, SpatialOperator } from '../model.js';
import { filterError, operandsOf, readExpression } from './read-expression.js';

/** By spelling, with the factor that turns a distance into the unit. */
const units: readonly (readonly [RegExp, DistanceUnit, number])[] = [
  [/^(m|meters?|metres?|9001)$/, 'meters', 1],
  [/^(km|kilometers?|kilometres?|9036)$/, 'kilometers', 1],
  [/^(ft|foot|feet|9002)$/, 'feet', 1],
  [/^(mi|miles?|statute miles?|9093)$/, 'statute miles', 1],
  [/^(nm|nmi|nautical miles?|9030)$/, 'nautical miles', 1],
  [/^(cm|centimeters?|centimetres?)$/, 'meters', 0.01],
  [/^(mm|millimeters?|millimetres?)$/, 'meters', 0.001],
  [/^(yd|yards?)$/, 'feet', 3],
  [/^(in|inch|inches)$/, 'feet', 1 / 12],
  // GeoServer passes a number on unchanged both when it is in meters and when it cannot convert the unit.
  [/^(|deg|degrees?|9102)$/, 'meters', 1],
];

export function readBbox(element: XmlElement): Filter {
  const { left, right } = readOperands(element, operandsOf(element));
  const bounds = right.kind === 'geometry' && boundsOf(right.geometry);
  if (!bounds) throw filterError(element, 'needs an Envelope or a Box');
  return { kind: 'bbox', subject: left, bounds, srid: right.srid };
}

export function readSpatial(element: XmlElement, operator: SpatialOperator): Filter {
  return { kind: 'spatial', operator, ...readOperands(element, operandsOf(element)) };
}

export function readDistance(element: XmlElement, operator: 'DWithin' | 'Beyond'): Filter {
  const operands = operandsOf(element);
  const measure = operands.pop();
  if (measure?.name !== 'Distance') throw filterError(element, 'needs a Distance as its last element');
  const amount = textOf(measure) === '' ? NaN : Number(textOf(measure));
  if (!(amount >= 0 && amount < Infinity)) throw filterError(measure, 'must be a number, zero or more');
  const { units: named = measure.attributes.uom ?? measure.attributes.unit ?? '' } = measure.attributes;
  // A URI ends in the unit's name or code.
  const spelling = named.trim().toLowerCase().split(/[:/#]/).at(-1) ?? '';
  const [, unit, factor = 1] = units.find(([pattern]) => pattern.test(spelling)) ?? [];
  if (!unit) throw filterError(measure, `has the unknown unit ${named}`);
  return { kind: 'distance', operator, ...readOperands(element, operands), distance: amount * factor, unit };
}

/** A lone geometry is compared with the default one. */
function readOperands(element: XmlElement, operands: XmlElement[]): { left: Expression; right: Expression } {
  const [first, second, extra] = operands.map(readExpression);
  if (!first || extra || (!second && first.kind === 'attribute')) {
    throw filterError(element, 'needs a property and a geometry');
  }
  return second ? { left: first, right: second } : { left: attribute(''), right: first };
}
