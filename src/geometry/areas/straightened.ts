import type { MultiPolygon, Position } from 'geojson';
import { FadingCache } from '../../util/fading-cache.js';
import { isGeographic, isKnownSrid, lonLatSrid } from '../crs/crs.js';
import { metresPerDegree, projectionOf } from '../crs/projection.js';
import { toLonLat } from '../crs/to-lon-lat.js';
import { CrsError, transformer } from '../crs/transform.js';
import type { Area, Polygons } from '../model.js';
import { distanceToSegment, pointAlong } from '../shapes/planar.js';
import { boxRing, growBounds, vertexCount, xOf, yOf } from '../shapes/positions.js';
import { makeValid, uniteAll } from '../shapes/repair.js';
import { areaOf } from './area.js';
import { sliverMetres } from './core.js';

/**
 * A shape of a projected layer that is exported in degrees keeps its vertices, and its long edges take another
 * course. This is the shape that such an outline came from, if it did.
 */
export interface Straightened {
  /** The same vertices, joined by edges that are straight in the layer's CRS. */
  readonly area: Area;
  /** The ground around both ends of each edge that takes another course, in that CRS. */
  readonly corners: MultiPolygon;
  readonly srid: number;
}

/** What rounding leaves of the tolerance for slivers. */
const bendMetres = 0.05;
/** Shorter edges bend by less, and no surveyed border has a longer one. */
const [shortestMetres, longestMetres] = [200, 500_000];

/** Sized in vertices. */
const known = new FadingCache<Straightened | false>(
  2_000_000,
  (found) => 50 + (found ? vertexCount(found.area.geometry.coordinates) : 0),
);

/** `undefined` where the edges take the same course either way. */
export function straightened(area: Area, srid: number | undefined): Straightened | undefined {
  if (srid === undefined || area.native || !isKnownSrid(srid) || isGeographic(srid)) return undefined;
  const key = `${area.key} straight in ${srid}`;
  let found = known.get(key);
  if (found === undefined) {
    try {
      found = straighten(area.geometry.coordinates, srid, key);
    } catch (error) {
      // No shape of the layer lies beyond what its CRS can show.
      if (!(error instanceof CrsError)) throw error;
      found = false;
    }
    known.set(key, found);
  }
  return found || undefined;
}

function straighten(outline: Polygons, srid: number, key: string): Straightened | false {
  const project = transformer(lonLatSrid, srid);
  const { metresPerUnit } = projectionOf(srid);
  const ends = new Set<Position>();
  for (const ring of outline.flat()) {
    for (const [at, b] of ring.entries()) {
      const a = ring[at - 1] ?? b;
      const metres = Math.hypot(xOf(b) - xOf(a), yOf(b) - yOf(a)) * metresPerDegree;
      if (metres > longestMetres) return false;
      if (metres < shortestMetres) continue;
      const bend = distanceToSegment(project(pointAlong(a, b, 0.5)), project(a), project(b));
      if (bend * metresPerUnit > bendMetres) ends.add(a).add(b);
    }
  }
  if (ends.size === 0) return false;

  const polygons = makeValid(outline.map((rings) => rings.map((ring) => ring.map(project))));
  const squares = [...ends]
    .map(project)
    .map(([x = 0, y = 0]) => [[boxRing(growBounds([x, y, x, y], sliverMetres / metresPerUnit))]]);
  return {
    area: { ...areaOf(toLonLat(polygons, srid), key), native: { srid, polygons: () => polygons } },
    corners: { type: 'MultiPolygon', coordinates: uniteAll(squares) },
    srid,
  };
}
