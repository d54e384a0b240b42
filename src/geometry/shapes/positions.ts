import type { Geometry, Polygon, Position } from 'geojson';
import type { Bounds, Polygons } from '../model.js';

export function xOf(position: Position): number {
  return position[0] ?? NaN;
}

export function yOf(position: Position): number {
  return position[1] ?? NaN;
}

export function samePlace(a: Position, b: Position): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

export function mapPositions(geometry: Geometry, map: (position: Position) => Position): Geometry {
  const line = (positions: Position[]): Position[] => positions.map((position) => map(position));
  switch (geometry.type) {
    case 'Point':
      return { type: 'Point', coordinates: geometry.coordinates.length > 0 ? map(geometry.coordinates) : [] };
    case 'MultiPoint':
    case 'LineString':
      return { type: geometry.type, coordinates: line(geometry.coordinates) };
    case 'MultiLineString':
    case 'Polygon':
      return { type: geometry.type, coordinates: geometry.coordinates.map(line) };
    case 'MultiPolygon':
      return { type: geometry.type, coordinates: geometry.coordinates.map((rings) => rings.map(line)) };
    case 'GeometryCollection':
      return { type: geometry.type, geometries: geometry.geometries.map((part) => mapPositions(part, map)) };
  }
}

/** Every line and ring of a geometry; a point is a path of one position. */
export function pathsOf(geometry: Geometry): Position[][] {
  switch (geometry.type) {
    case 'Point':
      return geometry.coordinates.length > 0 ? [[geometry.coordinates]] : [];
    case 'MultiPoint':
      return geometry.coordinates.map((position) => [position]);
    case 'LineString':
      return [geometry.coordinates];
    case 'MultiLineString':
    case 'Polygon':
      return geometry.coordinates;
    case 'MultiPolygon':
      return geometry.coordinates.flat();
    case 'GeometryCollection':
      return geometry.geometries.flatMap(pathsOf);
  }
}

export function swapAxes(geometry: Geometry): Geometry {
  return mapPositions(geometry, (position) => [yOf(position), xOf(position), ...position.slice(2)]);
}

export function swapBounds([minX, minY, maxX, maxY]: Bounds): Bounds {
  return [minY, minX, maxY, maxX];
}

export function isEmptyGeometry(geometry: Geometry): boolean {
  return pathsOf(geometry).every((path) => path.length === 0);
}

export function vertexCount(polygons: Polygons): number {
  return polygons.flat().reduce((sum, ring) => sum + ring.length, 0);
}

/** `null` for an empty geometry. */
export function boundsOf(geometry: Geometry): Bounds | null {
  return boundsOfPaths(pathsOf(geometry));
}

export function boundsOfPaths(paths: readonly (readonly Position[])[]): Bounds | null {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    for (const position of path) {
      minX = Math.min(minX, xOf(position));
      maxX = Math.max(maxX, xOf(position));
      minY = Math.min(minY, yOf(position));
      maxY = Math.max(maxY, yOf(position));
    }
  }
  return minX === Infinity ? null : [minX, minY, maxX, maxY];
}

/** Anticlockwise, from the south-west corner. */
export function boxRing([minX, minY, maxX, maxY]: Bounds): Position[] {
  return [
    [minX, minY],
    [maxX, minY],
    [maxX, maxY],
    [minX, maxY],
    [minX, minY],
  ];
}

export function boxPolygon(bounds: Bounds): Polygon {
  return { type: 'Polygon', coordinates: [boxRing(bounds)] };
}

/** `null` when they are apart. Boxes that touch share a box without width or height. */
export function overlapOf(a: Bounds, b: Bounds): Bounds | null {
  const [minX, minY] = [Math.max(a[0], b[0]), Math.max(a[1], b[1])];
  const [maxX, maxY] = [Math.min(a[2], b[2]), Math.min(a[3], b[3])];
  return minX <= maxX && minY <= maxY ? [minX, minY, maxX, maxY] : null;
}

export function growBounds([minX, minY, maxX, maxY]: Bounds, byX: number, byY = byX): Bounds {
  return [minX - byX, minY - byY, maxX + byX, maxY + byY];
}

/** Reads four numbers from their texts; `undefined` unless all are finite. */
export function boundsFrom(numbers: readonly (string | undefined)[]): Bounds | undefined {
  const [west = NaN, south = NaN, east = NaN, north = NaN] = numbers.map(Number);
  return [west, south, east, north].every(Number.isFinite) ? [west, south, east, north] : undefined;
}
