import type { MultiPolygon } from 'geojson';

/** West, south, east, north: x is always longitude or easting. */
export type Bounds = readonly [minX: number, minY: number, maxX: number, maxY: number];

/** A part of the earth, in longitude and latitude. Immutable, so what derives from it can be cached. */
export interface Area {
  /** A hash of the content: equal keys mean equal ground. */
  readonly key: string;
  /** Has no polygons when the area covers nothing, which is not the same as having no area. */
  readonly geometry: MultiPolygon;
  /** `null` when the area covers nothing. */
  readonly bounds: Bounds | null;
}

/** A picture of the ground. `bounds` is in the units of `srid`, x first. */
export interface View {
  readonly srid: number;
  readonly bounds: Bounds;
  readonly width: number;
  readonly height: number;
}
