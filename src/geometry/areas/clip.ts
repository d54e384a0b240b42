import type { Geometry, Position } from 'geojson';
import type { Area, Polygons } from '../model.js';
import { EdgeIndex } from '../shapes/edge-index.js';
import { linesIn, overlay } from '../shapes/jts.js';
import { overlayPolygons } from '../shapes/overlay.js';
import { distanceToSegment, nearestFraction, signedArea } from '../shapes/planar.js';
import { growBounds, mapPositions, pathsOf, xOf, yOf } from '../shapes/positions.js';
import { relates } from '../shapes/predicates.js';
import { makeValid } from '../shapes/repair.js';
import { areaAround, areaContainsPoint } from './query.js';

/**
 * The part of a geometry that lies in an area, with the same dimension; `null` if there is none, or if
 * the cut cannot be computed. One that is wholly inside comes back as the same object.
 */
export function clipGeometry(geometry: Geometry, srid: number, area: Area): Geometry | null {
  switch (geometry.type) {
    case 'Point':
      return areaContainsPoint(area, geometry.coordinates, srid) ? geometry : null;
    case 'MultiPoint': {
      const coordinates = geometry.coordinates.filter((point) => areaContainsPoint(area, point, srid));
      if (coordinates.length === 0) return null;
      return coordinates.length === geometry.coordinates.length
        ? geometry
        : { type: 'MultiPoint', coordinates };
    }
    case 'GeometryCollection': {
      const parts = geometry.geometries.map((part) => clipGeometry(part, srid, area));
      const geometries = parts.filter((part) => part !== null);
      if (geometries.length === 0) return null;
      const untouched = parts.every((part, at) => part === geometry.geometries[at]);
      return untouched ? geometry : { type: 'GeometryCollection', geometries };
    }
    default: {
      const around = areaAround(area, geometry, srid);
      if (typeof around === 'string') return around === 'inside' ? geometry : null;
      return cutOrDrop(geometry, around);
    }
  }
}

function cutOrDrop(geometry: Geometry, window: Polygons): Geometry | null {
  try {
    if (isCovered(geometry, window)) return geometry;
    const cut = cutPolygons(geometry, window) ?? cutLines(geometry, window);
    return pathsOf(cut).length > 0 ? withHeights(cut, geometry) : null;
  } catch {
    return null;
  }
}

/** The rings are tried as lines too, since the repair of a polygon drops spikes that may reach outside. */
function isCovered(geometry: Geometry, window: Polygons): boolean {
  const area: Geometry = { type: 'MultiPolygon', coordinates: window };
  const outline: Geometry = { type: 'MultiLineString', coordinates: pathsOf(geometry) };
  return relates('covers', area, outline) && relates('covers', area, geometry);
}

function cutPolygons(geometry: Geometry, window: Polygons): Geometry | undefined {
  if (geometry.type !== 'Polygon' && geometry.type !== 'MultiPolygon') return undefined;
  const polygons = geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
  const parts = overlayPolygons('intersection', makeValid(polygons), window);
  const clockwise = signedArea(polygons[0]?.[0] ?? []) < 0;
  const coordinates = clockwise ? parts.map((rings) => rings.map((ring) => ring.toReversed())) : parts;
  const [only] = coordinates;
  return geometry.type === 'Polygon' && only && coordinates.length === 1
    ? { type: 'Polygon', coordinates: only }
    : { type: 'MultiPolygon', coordinates };
}

function cutLines(geometry: Geometry, window: Polygons): Geometry {
  const coordinates = linesIn(
    overlay('intersection', geometry, { type: 'MultiPolygon', coordinates: window }),
  );
  const [only] = coordinates;
  return geometry.type === 'LineString' && only && coordinates.length === 1
    ? { type: 'LineString', coordinates: only }
    : { type: 'MultiLineString', coordinates };
}

/** A vertex on an original edge takes its Z from that edge, and any other the Z of the vertex before. */
function withHeights(cut: Geometry, original: Geometry): Geometry {
  const paths = pathsOf(original);
  let height = paths[0]?.[0]?.[2];
  if (height === undefined) return cut;
  const edges = new EdgeIndex(paths);
  const assigned = new Map<string, number>();
  return mapPositions(cut, (position): Position => {
    const [x, y] = [xOf(position), yOf(position)];
    // A ring's last vertex must repeat its first.
    height = assigned.get(`${x} ${y}`) ?? heightOnEdge(edges, position) ?? height ?? 0;
    assigned.set(`${x} ${y}`, height);
    return [x, y, height];
  });
}

function heightOnEdge(edges: EdgeIndex, point: Position): number | undefined {
  const [x, y] = [xOf(point), yOf(point)];
  const tolerance = Math.max(1, Math.abs(x), Math.abs(y)) * 1e-11;
  let height: number | undefined;
  edges.searchBox(growBounds([x, y, x, y], tolerance), (a, b) => {
    if (distanceToSegment(point, a, b) > tolerance) return false;
    const along = nearestFraction(point, a, b);
    height = (a[2] ?? 0) * (1 - along) + (b[2] ?? 0) * along;
    return true;
  });
  return height;
}
