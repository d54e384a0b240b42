import type { Geometry } from 'geojson';
import { definitionOf } from '../../geometry/crs/definitions.js';
import { transformGeometry } from '../../geometry/crs/transform.js';
import { boundsOf, boxPolygon } from '../../geometry/shapes/positions.js';
import { distance, relates, type Relation } from '../../geometry/shapes/predicates.js';
import type { Bbox, Distance, DistanceUnit, SpatialOperator } from '../model.js';
import { agreed, type Truth } from './values.js';

const metersIn: Readonly<Record<DistanceUnit, number>> = {
  meters: 1,
  kilometers: 1000,
  feet: 0.3048,
  'statute miles': 1609.344,
  'nautical miles': 1852,
};

export function holdsSpatially(a: Geometry, operator: SpatialOperator, b: Geometry): boolean {
  return relates(operator.toLowerCase() as Relation, a, b);
}

/** A store with "loose bbox" compares envelopes, and the others compare shapes. */
export function meetsBox(geometry: Geometry, srid: number | undefined, box: Bbox): Truth {
  const seen =
    srid === undefined || box.srid === undefined ? geometry : transformGeometry(geometry, srid, box.srid);
  const [envelope, wanted] = [boundsOf(seen), boxPolygon(box.bounds)];
  if (!envelope) return undefined;
  if (relates('intersects', seen, wanted)) return true;
  const [minX, minY, maxX, maxY] = box.bounds;
  const apart = envelope[0] > maxX || envelope[2] < minX || envelope[1] > maxY || envelope[3] < minY;
  return apart ? false : undefined;
}

/** A file store ignores the unit and measures in the CRS's own. A database converts it, for degrees only roughly. */
export function holdsAtDistance(a: Geometry, b: Geometry, filter: Distance, srid?: number): Truth {
  const meters = filter.distance * metersIn[filter.unit];
  const sizes = srid === undefined ? [] : unitSizes(srid);
  if (sizes.length === 0) return undefined;
  const apart = distance(a, b);
  const reaches = [filter.distance, ...sizes.map((size) => meters / size)];
  return agreed(reaches.map((reach) => apart <= reach === (filter.operator === 'DWithin')));
}

/** The least and the most meters that GeoServer counts for one unit of a CRS. */
function unitSizes(srid: number): number[] {
  const definition = definitionOf(srid);
  if (!definition) return [];
  if (definition.geographic) return [78_000, 112_000];
  const unit = definition.parameters.get('units');
  if (unit === 'm') return [1];
  return unit === 'ft' || unit === 'us-ft' ? [metersIn.feet, 1200 / 3937] : [];
}
