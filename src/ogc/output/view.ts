import type { Geometry } from 'geojson';
import type { Attribute, Layer } from '../../catalog/model.js';
import { clipGeometry } from '../../geometry/areas/clip.js';
import { areaAround, areaIntersects } from '../../geometry/areas/query.js';
import { projectionOf } from '../../geometry/crs/projection.js';
import type { Area } from '../../geometry/model.js';
import { boundsOf, boxPolygon, growBounds, swapAxes } from '../../geometry/shapes/positions.js';
import { distance } from '../../geometry/shapes/predicates.js';
import { offPlan } from '../second-lock.js';

/** What a caller gets to see of each feature of one type. */
export interface FeatureView {
  readonly layer: Layer;
  /** The attributes to keep; `null` for all. GeoServer adds mandatory ones to any list that it is given. */
  readonly keeps: ReadonlySet<string> | null;
  readonly cut: Cut | null;
  /** Bounds would tell of a geometry that is hidden or cut. */
  readonly dropsBounds: boolean;
  /** Set where only the bounds of the whole collection must go. */
  readonly dropsTotalBounds?: boolean;
}

export interface Cut {
  readonly clipArea: Area;
  /** A feature whose default geometry meets this stays whole. */
  readonly area: Area | null;
  readonly defaultGeometry: string;
  /** Every geometry attribute, and whether its declared type is one that a cut can outgrow. */
  readonly geometries: ReadonlyMap<string, { readonly singlePart: boolean }>;
  /** The CRS of the answer, and whether it has the northing first. */
  readonly srid: number;
  readonly northFirst: boolean;
  /** The features differ in those two, and the `srsName` of each geometry tells them. For GML 3.2 alone. */
  readonly byLabel?: boolean;
}

/** Whether a clip can change a feature. A lone point is inside or outside, which the area's filter settles. */
export function needsCutting(geometries: readonly Attribute[]): boolean {
  return geometries.length !== 1 || geometries[0]?.geometryType !== 'Point';
}

export function dropsTotalBounds(views: readonly FeatureView[]): boolean {
  return views.some((view) => view.dropsBounds || view.dropsTotalBounds);
}

export function changesFeatures({ keeps, cut, dropsBounds }: FeatureView): boolean {
  return keeps !== null || cut !== null || dropsBounds;
}

/**
 * Cuts the geometries of one feature, given by attribute and in the answer's axis order. Returns those
 * that change; `null` is one of which nothing is left.
 * @throws UpstreamError for a feature that is nowhere near the area.
 */
export function cutGeometries(
  cut: Cut,
  geometries: ReadonlyMap<string, Geometry>,
): Map<string, Geometry | null> {
  const turned = (geometry: Geometry): Geometry => (cut.northFirst ? swapAxes(geometry) : geometry);
  const changes = new Map<string, Geometry | null>();
  const main = geometries.get(cut.defaultGeometry);
  if (cut.area && main && areaIntersects(cut.area, turned(main), cut.srid)) return changes;
  for (const [name, geometry] of geometries) {
    const whole = turned(geometry);
    const clipped = clipGeometry(whole, cut.srid, cut.clipArea);
    if (clipped !== whole) changes.set(name, clipped && turned(clipped));
  }
  if (main && isCutAway(cut, changes) && !isNear(turned(main), cut)) {
    throw offPlan('a feature lies outside the area');
  }
  return changes;
}

/** Such a feature has been counted, so it keeps its place and its id, and nothing else. */
export function isCutAway({ defaultGeometry }: Cut, changes: ReadonlyMap<string, Geometry | null>): boolean {
  return changes.get(defaultGeometry) === null;
}

/** GeoServer may round degrees to four decimals, which can take a feature on the edge out of the area. */
const roundingMetres = 12;

function isNear(geometry: Geometry, { area, clipArea, srid }: Cut): boolean {
  const bounds = boundsOf(geometry);
  if (!bounds) return false;
  const reach = roundingMetres / projectionOf(srid).metresPerUnit;
  return [area, clipArea].some((one) => {
    const around = one ? areaAround(one, boxPolygon(growBounds(bounds, reach)), srid) : 'outside';
    if (typeof around === 'string') return around === 'inside';
    return distance(geometry, { type: 'MultiPolygon', coordinates: around }) <= reach;
  });
}
