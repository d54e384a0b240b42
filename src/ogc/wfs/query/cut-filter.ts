import type { Geometry } from 'geojson';
import type { LayerDetail } from '../../../catalog/model.js';
import { allOf, anyOf, attribute, call, compare, exclude, intersects, not, text } from '../../../filter/build.js';
import type { Distance, Expression, Filter, GeometryLiteral, Predicate, Spatial } from '../../../filter/model.js';
import { attributesOf, mapOperands, mapPredicates } from '../../../filter/walk.js';
import { clipGeometry } from '../../../geometry/clip.js';
import { isKnownSrid } from '../../../geometry/crs.js';
import { areaLiteral } from '../../../geometry/literal.js';
import { boxPolygon } from '../../../geometry/positions.js';
import { areaFilter } from '../../read-filter.js';
import type { Cut } from '../output/view.js';

/**
 * The features of which a cut leaves something. One that only touches the area must be left out upstream,
 * since counts and pages are fixed before its geometry is seen.
 */
export function survivorsOf(cut: Cut, detail: LayerDetail): Filter {
  const clip = clipLiteral(cut, detail);
  const whole = cut.area && areaFilter(cut.area, detail);
  if (!clip) return whole ?? exclude;
  const geometry = attribute(cut.defaultGeometry);
  const type = detail.attributes.find(({ name }) => name === cut.defaultGeometry)?.geometryType ?? '';
  const meets = spatial('Intersects', geometry, clip);
  if (type.endsWith('Point')) return anyOf(whole, meets);
  // A line along the edge, or a point on it, touches the area and yet lies in it.
  const onEdge = /Polygon|Surface/.test(type) ? exclude : relates(geometry, clip, '*1*******');
  const isPoint = /Polygon|Surface|Line|Curve/.test(type) ? exclude : compare(dimensionOf(geometry), '=', number(0));
  return anyOf(whole, allOf(meets, anyOf(not(spatial('Touches', geometry, clip)), onEdge, isPoint)));
}

/** Makes a client's filter ask about the part of each geometry that the caller sees, and nothing else. */
export function onVisibleParts(filter: Filter, cut: Cut, detail: LayerDetail): Filter {
  const clip = clipLiteral(cut, detail);
  if (!clip) return filter;
  const whole = cut.area ? areaFilter(cut.area, detail) : exclude;
  return mapPredicates(filter, (predicate) => {
    const read = [...attributesOf(predicate)].filter((name) => cut.geometries.has(name));
    if (read.length === 0) return predicate;
    const indexed = asIntersection(predicate, cut);
    // Stores differ in the unit of a distance, so it is left to them wherever nothing is cut off.
    const uncut = indexed ? whole : anyOf(whole, allOf(read.map((name) => spatial('Within', attribute(name), clip))));
    const onPart = indexed ?? asFunctions(predicate, (operand) => visiblePart(operand, cut, clip));
    return anyOf(allOf(uncut, predicate), allOf(not(uncut), onPart));
  });
}

function clipLiteral({ clipArea }: Cut, detail: LayerDetail): GeometryLiteral | undefined {
  const literal = areaLiteral(clipArea, detail);
  return literal ? { kind: 'geometry', ...literal } : undefined;
}

/** The visible part meets a shape where the whole meets the visible part of that shape. A spatial index can answer this. */
function asIntersection(predicate: Predicate, cut: Cut): Filter | undefined {
  const meeting = (subject: Expression | undefined, shape: Geometry, srid?: number): Filter | undefined => {
    if (subject?.kind !== 'attribute' || srid === undefined || !isKnownSrid(srid)) return undefined;
    const visible = clipGeometry(shape, srid, cut.clipArea);
    return visible ? intersects(subject.name, visible, srid) : exclude;
  };
  if (predicate.kind === 'bbox') {
    const [minX, minY, maxX, maxY] = predicate.bounds;
    const corners = [[minX, minY], [maxX, maxY]];
    const shape: Geometry =
      minX < maxX && minY < maxY
        ? boxPolygon(predicate.bounds)
        : minX < maxX || minY < maxY
          ? { type: 'LineString', coordinates: corners }
          : { type: 'Point', coordinates: [minX, minY] };
    return meeting(predicate.subject, shape, predicate.srid);
  }
  if (predicate.kind !== 'spatial' || predicate.right.kind !== 'geometry') return undefined;
  if (predicate.operator !== 'Intersects' && predicate.operator !== 'Disjoint') return undefined;
  const meets = meeting(predicate.left, predicate.right.geometry, predicate.right.srid);
  return meets && (predicate.operator === 'Disjoint' ? not(meets) : meets);
}

function visiblePart(expression: Expression, cut: Cut, clip: GeometryLiteral): Expression {
  const visible = (operand: Expression): Expression => visiblePart(operand, cut, clip);
  switch (expression.kind) {
    case 'attribute':
      return cut.geometries.has(expression.name) ? call('intersection', [expression, clip]) : expression;
    case 'call':
      return { ...expression, args: expression.args.map(visible) };
    case 'arithmetic':
      return { ...expression, left: visible(expression.left), right: visible(expression.right) };
    default:
      return expression;
  }
}

/** GeoServer's spatial operators take nothing but an attribute on the left. Its functions take anything. */
function asFunctions(original: Predicate, visible: (operand: Expression) => Expression): Filter {
  const predicate = mapOperands(original, visible);
  if (predicate.kind === 'spatial') return relation(predicate);
  if (predicate.kind === 'distance') return withinDistance(predicate);
  if (predicate.kind !== 'bbox' || !predicate.subject) return predicate;
  const box: GeometryLiteral = { kind: 'geometry', geometry: boxPolygon(predicate.bounds), srid: predicate.srid };
  return relation(spatial('Intersects', predicate.subject, box));
}

function withinDistance({ operator, left, right, distance }: Distance): Filter {
  return compare(call('distance', [left, right]), operator === 'DWithin' ? '<=' : '>', number(distance));
}

/** The operators by their DE-9IM definitions, since ECQL cannot call a function named like one of them. */
function relation({ operator, left, right }: Spatial): Filter {
  const is = (...patterns: string[]): Filter => anyOf(patterns.map((pattern) => relates(left, right, pattern)));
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

function spatial(operator: Spatial['operator'], left: Expression, right: Expression): Spatial {
  return { kind: 'spatial', operator, left, right };
}

function relates(left: Expression, right: Expression, pattern: string): Filter {
  return compare(call('relatePattern', [left, right, text(pattern)]), '=', { kind: 'boolean', value: true });
}

function dimensionOf(geometry: Expression): Expression {
  return call('dimension', [geometry]);
}

function number(value: number): Expression {
  return { kind: 'number', value: String(value) };
}
