import type { Geometry } from 'geojson';
import type { Attribute, Layer } from '../../catalog/model.js';
import { areaIntersects } from '../../geometry/area-query.js';
import { clipGeometry } from '../../geometry/clip.js';
import type { Area } from '../../geometry/model.js';
import { swapAxes } from '../../geometry/positions.js';

/** What a caller gets to see of each feature of one type. */
export interface FeatureView {
  readonly layer: Layer;
  /** The attributes to keep; `null` for all. GeoServer adds mandatory ones to any list that it is given. */
  readonly keeps: ReadonlySet<string> | null;
  readonly cut: Cut | null;
  /** Bounds would tell of a geometry that is hidden or cut. */
  readonly dropsBounds: boolean;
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
}

/** Whether a clip can change a feature. A lone point is inside or outside, which the area's filter settles. */
export function needsCutting(geometries: readonly Attribute[]): boolean {
  return geometries.length !== 1 || geometries[0]?.geometryType !== 'Point';
}

export function changesFeatures({ keeps, cut, dropsBounds }: FeatureView): boolean {
  return keeps !== null || cut !== null || dropsBounds;
}

/**
 * Cuts the geometries of one feature, given by attribute and in the answer's axis order. Returns those
 * that change; `null` is one of which nothing is left.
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
  return changes;
}
