import type { Geometry, Position } from 'geojson';
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js';
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js';
import 'jsts/org/locationtech/jts/monkey.js';
import BufferOp from 'jsts/org/locationtech/jts/operation/buffer/BufferOp.js';
import BufferParameters from 'jsts/org/locationtech/jts/operation/buffer/BufferParameters.js';
import SnapIfNeededOverlayOp from 'jsts/org/locationtech/jts/operation/overlay/snap/SnapIfNeededOverlayOp.js';
import Polygonizer from 'jsts/org/locationtech/jts/operation/polygonize/Polygonizer.js';
import type { Polygons } from '../model.js';
import { orient } from './planar.js';
import { boundsOf, isEmptyGeometry, mapPositions, xOf, yOf } from './positions.js';

/** What is used of a jsts geometry, which its own declarations leave untyped. */
export interface Jts {
  getGeometryType(): string;
  getNumGeometries(): number;
  getGeometryN(index: number): Jts;
  getExteriorRing(): Jts;
  getNumInteriorRing(): number;
  getInteriorRingN(index: number): Jts;
  getCoordinates(): { x: number; y: number }[];
  isEmpty(): boolean;
  isValid(): boolean;
  union(): Jts;
  getInteriorPoint(): Jts;
  distance(other: Jts): number;
  relate(other: Jts): IntersectionMatrix;
  getDimension(): number;
}

export interface IntersectionMatrix {
  matches(pattern: string): boolean;
  isIntersects(): boolean;
  isContains(): boolean;
  isCovers(): boolean;
  isWithin(): boolean;
  isTouches(a: number, b: number): boolean;
  isCrosses(a: number, b: number): boolean;
  isOverlaps(a: number, b: number): boolean;
  isEquals(a: number, b: number): boolean;
}

const reader = new GeoJSONReader(new GeometryFactory());

export function toJts(geometry: Geometry): Jts {
  const readable = isEmptyGeometry(geometry) ? { type: 'MultiPoint', coordinates: [] } : geometry;
  return reader.read(readable) as Jts;
}

export function polygonsToJts(coordinates: Polygons): Jts {
  return reader.read({ type: 'MultiPolygon', coordinates }) as Jts;
}

export type Overlay = 'intersection' | 'union' | 'difference';

/** As shares of the largest ordinate: a tenth of a millimetre on the ground at most. */
const nudges = [1e-13, -1e-12, 5e-12];

/**
 * Floating point defeats jsts where a vertex all but lies on another edge, even with its snapping. Moving
 * one operand by a hair parts them. Throws if that fails too.
 */
export function overlay(operation: Overlay, a: Geometry, b: Geometry): Jts {
  let moved = b;
  for (const nudge of nudges) {
    try {
      return SnapIfNeededOverlayOp[operation](toJts(a), toJts(moved)) as Jts;
    } catch {
      const by = nudge * Math.max(1, ...(boundsOf(b) ?? []).map(Math.abs));
      moved = mapPositions(b, (position) => [xOf(position) + by, yOf(position) + by * Math.SQRT1_2]);
    }
  }
  return SnapIfNeededOverlayOp[operation](toJts(a), toJts(moved)) as Jts;
}

/** Moves the outline inwards. Corners stay corners, so that the result has no more vertices than it needs. */
export function shrink(polygons: Polygons, by: number): Polygons {
  const corners = new BufferParameters(1, BufferParameters.CAP_FLAT, BufferParameters.JOIN_MITRE, 2);
  return polygonsIn(BufferOp.bufferOp(polygonsToJts(polygons), -by, corners) as Jts);
}

/** The faces into which a ring, which may cross itself, cuts the plane. */
export function facesOf(ring: Position[]): Jts[] {
  const polygonizer = new Polygonizer();
  polygonizer.add(toJts({ type: 'LineString', coordinates: ring }).union());
  return (polygonizer.getPolygons() as { toArray(): Jts[] }).toArray();
}

/** Oriented, and without the lines and points that an overlay may leave beside them. */
export function polygonsIn(geometry: Jts): Polygons {
  return membersOf(geometry, 'Polygon').map((polygon) => {
    const holes = Array.from({ length: polygon.getNumInteriorRing() }, (_, at) =>
      polygon.getInteriorRingN(at),
    );
    return orient([polygon.getExteriorRing(), ...holes].map(positionsOf));
  });
}

export function linesIn(geometry: Jts): Position[][] {
  return membersOf(geometry, 'LineString').map(positionsOf);
}

export function positionsOf(geometry: Jts): Position[] {
  return geometry.getCoordinates().map(({ x, y }) => [x, y]);
}

function membersOf(geometry: Jts, type: string): Jts[] {
  return Array.from({ length: geometry.getNumGeometries() }, (_, at) => geometry.getGeometryN(at)).filter(
    (member) => member.getGeometryType() === type && !member.isEmpty(),
  );
}
