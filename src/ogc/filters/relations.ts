import { allOf, anyOf, call, compare, not, spatial, text } from '../../filter/build.js';
import type {
  Distance,
  Expression,
  Filter,
  GeometryLiteral,
  Predicate,
  Spatial,
} from '../../filter/model.js';
import { mapOperands } from '../../filter/walk.js';
import { boxPolygon } from '../../geometry/shapes/positions.js';

/** GeoServer's spatial operators take nothing but an attribute on the left. Its functions take anything. */
export function asFunctions(original: Predicate, visible: (operand: Expression) => Expression): Filter {
  const predicate = mapOperands(original, visible);
  if (predicate.kind === 'spatial') return relation(predicate);
  if (predicate.kind === 'distance') return withinDistance(predicate);
  if (predicate.kind !== 'bbox' || !predicate.subject) return predicate;
  const box: GeometryLiteral = {
    kind: 'geometry',
    geometry: boxPolygon(predicate.bounds),
    srid: predicate.srid,
  };
  return relation(spatial('Intersects', predicate.subject, box));
}

function withinDistance({ operator, left, right, distance }: Distance): Filter {
  return compare(call('distance', [left, right]), operator === 'DWithin' ? '<=' : '>', number(distance));
}

/** The operators by their DE-9IM definitions, since ECQL cannot call a function named like one of them. */
function relation({ operator, left, right }: Spatial): Filter {
  const is = (...patterns: string[]): Filter =>
    anyOf(patterns.map((pattern) => relates(left, right, pattern)));
  const dimensions = (sign: '<' | '=' | '>'): Filter => compare(dimensionOf(left), sign, dimensionOf(right));
  const lines = allOf(dimensions('='), compare(dimensionOf(right), '=', number(1)));
  switch (operator) {
    case 'Disjoint':
      return is('FF*FF****');
    case 'Intersects':
      return not(is('FF*FF****'));
    case 'Equals':
      return is('T*F**FFF*');
    case 'Within':
      return is('T*F**F***');
    case 'Contains':
      return is('T*****FF*');
    case 'Touches':
      return is('FT*******', 'F**T*****', 'F***T****');
    case 'Crosses':
      return anyOf(
        allOf(dimensions('<'), is('T*T******')),
        allOf(dimensions('>'), is('T*****T**')),
        allOf(lines, is('0********')),
      );
    case 'Overlaps':
      return allOf(dimensions('='), is('T*T***T**'), not(allOf(lines, is('0********'))));
  }
}

export function relates(left: Expression, right: Expression, pattern: string): Filter {
  return compare(call('relatePattern', [left, right, text(pattern)]), '=', { kind: 'boolean', value: true });
}

export function dimensionOf(geometry: Expression): Expression {
  return call('dimension', [geometry]);
}

export function number(value: number): Expression {
  return { kind: 'number', value: String(value) };
}
