import type { MultiPolygon, Position } from 'geojson';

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
  /** The EWKT that it was read from, if it was. */
  readonly text?: string;
  /** The area as it was written in another CRS, which is exact for data in that CRS. */
  readonly native?: { readonly srid: number; polygons(): Polygons };
}

/** The coordinates of a MultiPolygon. */
export type Polygons = Position[][][];

/** Where something lies with respect to an area. `edge` is also the answer when in doubt. */
export type Placement = 'inside' | 'outside' | 'edge';

/** A box on the ground. `bounds` is in the units of `srid`, x first. */
export interface Extent {
  readonly srid: number;
  readonly bounds: Bounds;
}

/** A picture of the ground. */
export interface View extends Extent {
  readonly width: number;
  readonly height: number;
}
