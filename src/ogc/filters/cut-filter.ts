import type { Geometry, Position } from 'geojson';
import type { LayerDetail } from '../../catalog/model.js';
import { allOf, anyOf, attribute, call, exclude, intersects, not, spatial } from '../../filter/build.js';
import type { Expression, Filter, GeometryLiteral, Predicate } from '../../filter/model.js';
import { attributesOf, mapLeaves, mapPredicates } from '../../filter/walk.js';
import { clipGeometry } from '../../geometry/areas/clip.js';
import { areaLiteral } from '../../geometry/areas/literal.js';
import { isKnownSrid } from '../../geometry/crs/crs.js';
import { densify } from '../../geometry/crs/densify.js';
import { CrsError } from '../../geometry/crs/transform.js';
import type { Bounds } from '../../geometry/model.js';
import { boxPolygon } from '../../geometry/shapes/positions.js';
import type { Cut } from '../output/view.js';
import { areaFilter } from './read-filter.js';
import { asFunctions } from './relations.js';

/** Makes a client's filter ask about the part of each geometry that the caller sees, and nothing else. */
export function onVisibleParts(filter: Filter, cut: Cut, detail: LayerDetail): Filter {
  const clip = clipLiteral(cut, detail);
  if (!clip) return filter;
  const whole = cut.area ? areaFilter(cut.area, detail) : exclude;
  return mapPredicates(filter, (predicate) => {
    const read = [...attributesOf(predicate)].filter((name) => cut.geometries.has(name));
    if (read.length === 0) return predicate;
    const indexed = asIntersection(predicate, cut, detail.srid);
    // Stores differ in the unit of a distance, so it is left to them wherever nothing is cut off.
    const uncut = indexed
      ? whole
      : anyOf(whole, allOf(read.map((name) => spatial('Within', attribute(name), clip))));
    const onPart = indexed ?? asFunctions(predicate, (operand) => visiblePart(operand, cut, clip));
    return anyOf(allOf(uncut, predicate), allOf(not(uncut), onPart));
  });
}

function clipLiteral({ clipArea }: Cut, detail: LayerDetail): GeometryLiteral | undefined {
  const literal = areaLiteral(clipArea, detail);
  return literal ? { kind: 'geometry', ...literal } : undefined;
}

/** The visible part meets a shape where the whole meets the visible part of that shape. A spatial index can answer this. */
function asIntersection(predicate: Predicate, cut: Cut, layerSrid?: number): Filter | undefined {
  const meeting = (subject: Expression | undefined, shape: Geometry, srid?: number): Filter | undefined => {
    if (subject?.kind !== 'attribute' || srid === undefined || layerSrid === undefined) return undefined;
    if (!isKnownSrid(srid) || !isKnownSrid(layerSrid)) return undefined;
    const visible = clipGeometry(shape, srid, cut.clipArea);
    if (!visible) return exclude;
    const dense = srid === layerSrid ? visible : densified(visible, srid, layerSrid);
    return dense && intersects(subject.name, dense, srid);
  };
  if (predicate.kind === 'bbox') {
    return meeting(predicate.subject, boxShape(predicate.bounds), predicate.srid);
  }
  if (predicate.kind !== 'spatial' || predicate.right.kind !== 'geometry') return undefined;
  if (predicate.operator !== 'Intersects' && predicate.operator !== 'Disjoint') return undefined;
  const meets = meeting(predicate.left, predicate.right.geometry, predicate.right.srid);
  return meets && (predicate.operator === 'Disjoint' ? not(meets) : meets);
}

/** A box with no width or no height is a line, or a point. */
function boxShape(bounds: Bounds): Geometry {
  const [minX, minY, maxX, maxY] = bounds;
  if (minX < maxX && minY < maxY) return boxPolygon(bounds);
  const low = [minX, minY];
  if (minX < maxX || minY < maxY) return { type: 'LineString', coordinates: [low, [maxX, maxY]] };
  return { type: 'Point', coordinates: low };
}

/**
 * GeoServer reprojects vertex by vertex, which would move a long edge of the cut over hidden ground.
 * `undefined` if the shape reaches beyond what the layer's CRS can show.
 */
function densified(shape: Geometry, from: number, to: number): Geometry | undefined {
  const along = (path: Position[]): Position[] => densify(path, { from, to }).map(({ source }) => source);
  try {
    switch (shape.type) {
      case 'LineString':
        return { ...shape, coordinates: along(shape.coordinates) };
      case 'Polygon':
      case 'MultiLineString':
        return { ...shape, coordinates: shape.coordinates.map(along) };
      case 'MultiPolygon':
        return { ...shape, coordinates: shape.coordinates.map((rings) => rings.map(along)) };
      default:
        return shape.type === 'GeometryCollection' ? undefined : shape;
    }
  } catch (error) {
    if (error instanceof CrsError) return undefined;
    throw error;
  }
}

function visiblePart(expression: Expression, cut: Cut, clip: GeometryLiteral): Expression {
  return mapLeaves(expression, (leaf) =>
    leaf.kind === 'attribute' && cut.geometries.has(leaf.name) ? call('intersection', [leaf, clip]) : leaf,
  );
}
