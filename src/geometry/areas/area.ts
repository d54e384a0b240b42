import { createHash } from 'node:crypto';
import type { Geometry, MultiPolygon } from 'geojson';
import { InputError } from '../../text/input-error.js';
import { canonicalSrid, lonLatSrid } from '../crs/crs.js';
import { CrsError, projectionOf } from '../crs/projection.js';
import { toLonLat } from '../crs/to-lon-lat.js';
import type { Area, Bounds, Polygons } from '../model.js';
import { boundsOfPaths, isEmptyGeometry, xOf, yOf } from '../shapes/positions.js';
import { makeValid } from '../shapes/repair.js';
import { parseWkt } from '../wkt.js';

/** Longitudes may be written in the neighbouring copies of the world, as in 170 to 190. */
const maxLongitude = 540;
/** Boxes drawn around "everything" often overshoot the poles a little. */
const maxLatitude = 91;

export function keyOf(content: string): string {
  return createHash('sha256').update(content).digest('base64url').slice(0, 24);
}

/** For polygons that are known to be valid, oriented and within the world's bounds. */
export function areaOf(polygons: Polygons, key: string): Area {
  return {
    key,
    geometry: { type: 'MultiPolygon', coordinates: polygons },
    bounds: boundsOfPaths(polygons.flat()),
  };
}

export const emptyArea: Area = areaOf([], 'empty');

/**
 * Reads `[SRID=n;]POLYGON` or `MULTIPOLYGON`, x first. What is wrong with the text is thrown now, as an
 * `InputError`; repair and reprojection wait until the area is first used.
 */
export function parseArea(ewkt: string): Area {
  const { geometry, srid = lonLatSrid } = parseWkt(ewkt);
  // PostGIS and JTS write 0 or -1 for "not set".
  const crs = srid === 0 || srid === -1 ? lonLatSrid : canonicalSrid(srid);
  checkRange(polygonsOf(geometry), crs);
  return new WrittenArea(ewkt, crs);
}

/** From polygons in longitude and latitude. */
export function areaFromGeoJson(geometry: Geometry): Area {
  const polygons = polygonsOf(geometry);
  checkRange(polygons, lonLatSrid);
  return areaOf(toLonLat(polygons, lonLatSrid), keyOf(JSON.stringify(polygons)));
}

/** Holds only its text until it is needed, as most rules of a large set never are. */
class WrittenArea implements Area {
  private hash?: string;
  private resolved?: Area;

  constructor(
    readonly text: string,
    private readonly srid: number,
  ) {}

  get key(): string {
    return (this.hash ??= keyOf(this.text));
  }

  get geometry(): MultiPolygon {
    return this.resolve().geometry;
  }

  get bounds(): Bounds | null {
    return this.resolve().bounds;
  }

  get native(): Area['native'] {
    // Where the world repeats, the text may have been written in any copy of it.
    if (projectionOf(this.srid).period !== undefined) return undefined;
    return { srid: this.srid, polygons: () => makeValid(this.drawn()) };
  }

  private resolve(): Area {
    return (this.resolved ??= areaOf(toLonLat(this.drawn(), this.srid), this.key));
  }

  private drawn(): Polygons {
    return polygonsOf(parseWkt(this.text).geometry).map((rings) =>
      rings.map((ring) => ring.map((position) => (position.length > 2 ? position.slice(0, 2) : position))),
    );
  }
}

function polygonsOf(geometry: Geometry): Polygons {
  switch (geometry.type) {
    case 'Polygon':
      return isEmptyGeometry(geometry) ? [] : [geometry.coordinates];
    case 'MultiPolygon':
      return geometry.coordinates;
    case 'GeometryCollection':
      return geometry.geometries.flatMap(polygonsOf);
    default:
      throw new InputError(`An area is a POLYGON or a MULTIPOLYGON, not a ${geometry.type.toUpperCase()}`);
  }
}

/** Tries the outermost vertices only. */
function checkRange(polygons: Polygons, srid: number): void {
  const projection = projectionOf(srid);
  for (const ring of polygons.flat()) {
    const [minX, minY, maxX, maxY] = boundsOfPaths([ring]) ?? [];
    const outermost = new Set([
      ring.find((position) => xOf(position) === minX),
      ring.find((position) => xOf(position) === maxX),
      ring.find((position) => yOf(position) === minY),
      ring.find((position) => yOf(position) === maxY),
    ]);
    for (const position of outermost) {
      const [x = NaN, y = NaN] = position ?? [];
      const lonLat = srid === lonLatSrid ? [x, y] : projection.inverse(x, y);
      if (lonLat && Math.abs(xOf(lonLat)) <= maxLongitude && Math.abs(yOf(lonLat)) <= maxLatitude) continue;
      const hint = srid === lonLatSrid ? ': write the longitude first, or name another CRS with SRID=n;' : '';
      throw new CrsError(`The position ${x} ${y} is outside the range of EPSG:${srid}${hint}`);
    }
  }
}
