import type { Geometry, Position } from 'geojson';
import { parseCrsName } from '../geometry/crs/crs.js';
import type { Bounds } from '../geometry/model.js';
import { boxPolygon, samePlace, xOf, yOf } from '../geometry/shapes/positions.js';
import { limits } from '../limits.js';
import { childrenOf, type XmlElement } from '../xml/tree.js';
import { dimensionOf, gmlError, partsOf, positionsIn, tooManyVertices } from './positions.js';

export interface GmlGeometry {
  /** The numbers stand as they were written: the caller knows which axis order the name implies. */
  readonly geometry: Geometry;
  readonly srsName?: string;
}

const lines = new Set(['LineString', 'LinearRing', 'Curve', 'CompositeCurve', 'Ring']);
const surfaces = new Set(['Polygon', 'Surface', 'CompositeSurface']);
const others = new Set(
  'Point Envelope Box MultiPoint MultiLineString MultiCurve MultiPolygon MultiSurface MultiGeometry GeometryCollection'.split(
    ' ',
  ),
);

export function isGeometryElement({ name }: XmlElement): boolean {
  return lines.has(name) || surfaces.has(name) || others.has(name);
}

/**
 * Reads a geometry of GML 2, 3.1 or 3.2, by local names. An envelope becomes its polygon.
 * @throws InputError, also for arcs, which GeoJSON cannot hold.
 */
export function readGeometry(element: XmlElement): GmlGeometry {
  const reader = new GeometryReader();
  const geometry = reader.geometry(element, 2);
  return { geometry, srsName: reader.srsName };
}

class GeometryReader {
  srsName?: string;
  private vertices = 0;

  geometry(element: XmlElement, inherited: number): Geometry {
    const dimension = this.enter(element, inherited);
    if (lines.has(element.name)) return { type: 'LineString', coordinates: this.line(element, dimension) };
    if (surfaces.has(element.name)) {
      const polygons = this.polygons(element, dimension);
      if (polygons.length > 1) return { type: 'MultiPolygon', coordinates: polygons };
      return { type: 'Polygon', coordinates: polygons[0] ?? [] };
    }
    const each = <T>(read: (member: XmlElement) => T[]): T[] => membersOf(element).flatMap(read);
    switch (element.name) {
      case 'Point':
        return { type: 'Point', coordinates: this.point(element, dimension)[0] ?? [] };
      case 'Envelope':
      case 'Box':
        return boxPolygon(this.corners(element, dimension));
      case 'MultiPoint':
        return { type: 'MultiPoint', coordinates: each((member) => this.point(member, dimension)) };
      case 'MultiLineString':
      case 'MultiCurve': {
        const coordinates = each((member) => [this.line(member, dimension)]);
        return { type: 'MultiLineString', coordinates: coordinates.filter((line) => line.length > 0) };
      }
      case 'MultiPolygon':
      case 'MultiSurface':
        return { type: 'MultiPolygon', coordinates: each((member) => this.polygons(member, dimension)) };
      case 'GeometryCollection': // As GeoServer spells it in GML 2.
      case 'MultiGeometry':
        return {
          type: 'GeometryCollection',
          geometries: each((member) => [this.geometry(member, dimension)]),
        };
      default:
        throw gmlError(element, 'it is not a supported geometry');
    }
  }

  /** Notes the element's CRS, and returns its dimension. */
  private enter(element: XmlElement, inherited: number): number {
    const srsName = element.attributes.srsName?.trim() || undefined;
    this.srsName ??= srsName;
    if (srsName && this.srsName && !sameCrs(srsName, this.srsName)) {
      throw gmlError(element, 'its parts differ in srsName');
    }
    return dimensionOf(element, inherited);
  }

  private positions(element: XmlElement, inherited: number): Position[] {
    const dimension = this.enter(element, inherited);
    for (const child of childrenOf(element)) this.enter(child, dimension);
    const positions = positionsIn(element, dimension);
    this.vertices += positions.length;
    if (this.vertices > limits.vertices) throw tooManyVertices(element);
    return positions;
  }

  /** One position, or none for an empty point. */
  private point(element: XmlElement, dimension: number): Position[] {
    if (element.name !== 'Point') throw gmlError(element, 'expected a Point');
    const positions = this.positions(element, dimension);
    if (positions.length > 1) throw gmlError(element, 'a point has one position');
    return positions;
  }

  private corners(element: XmlElement, dimension: number): Bounds {
    const [a, b, extra] = this.positions(element, dimension);
    if (!a || !b || extra) throw gmlError(element, 'a box has two corners');
    return [
      Math.min(xOf(a), xOf(b)),
      Math.min(yOf(a), yOf(b)),
      Math.max(xOf(a), xOf(b)),
      Math.max(yOf(a), yOf(b)),
    ];
  }

  private line(element: XmlElement, inherited: number): Position[] {
    const dimension = this.enter(element, inherited);
    if (['Curve', 'CompositeCurve', 'Ring'].includes(element.name)) {
      return join(membersOf(element).map((segment) => this.line(segment, dimension)));
    }
    if (!['LineString', 'LinearRing', 'LineStringSegment'].includes(element.name)) {
      throw gmlError(element, 'only straight segments are supported');
    }
    const positions = this.positions(element, dimension);
    if (positions.length === 1) throw gmlError(element, 'a line needs at least 2 points');
    return positions;
  }

  private polygons(element: XmlElement, inherited: number): Position[][][] {
    const dimension = this.enter(element, inherited);
    if (element.name === 'Surface' || element.name === 'CompositeSurface') {
      return membersOf(element).flatMap((patch) => this.polygons(patch, dimension));
    }
    if (!['Polygon', 'PolygonPatch', 'Rectangle', 'Triangle'].includes(element.name)) {
      throw gmlError(element, 'expected a Polygon');
    }
    const rings = partsOf(element).flatMap((boundary, index) => {
      const expected = index === 0 ? ['exterior', 'outerBoundaryIs'] : ['interior', 'innerBoundaryIs'];
      const parts = partsOf(boundary);
      if (!expected.includes(boundary.name) || (index === 0 && parts.length !== 1)) {
        throw gmlError(element, 'it needs one exterior ring, and then its interior ones');
      }
      return parts.map((ring) => this.ring(ring, dimension));
    });
    return rings.length > 0 ? [rings] : [];
  }

  private ring(element: XmlElement, dimension: number): Position[] {
    const ring = this.line(element, dimension);
    if (ring.length < 4) throw gmlError(element, 'a ring needs at least 4 points');
    if (!samePlace(ring[0] ?? [], ring.at(-1) ?? [])) {
      throw gmlError(element, 'a ring must end where it starts');
    }
    return ring;
  }
}

/** GeoServer spells the CRS of a collection and of its parts differently. */
function sameCrs(a: string, b: string): boolean {
  if (a === b) return true;
  const [one, other] = [a, b].map(parseCrsName);
  return one !== undefined && one.srid === other?.srid && one.authorityOrder === other.authorityOrder;
}

/** What `pointMember`, `surfaceMembers`, `segments`, `patches` and the like hold. */
function membersOf(element: XmlElement): XmlElement[] {
  return partsOf(element).flatMap((holder) => {
    if (!/Members?$|^segments$|[pP]atches$/.test(holder.name)) {
      throw gmlError(element, `it cannot hold ${holder.name}`);
    }
    const members = childrenOf(holder);
    if (members.length === 0 && holder.name.endsWith('Member')) {
      throw gmlError(holder, 'it holds no geometry');
    }
    return members;
  });
}

/** Segments repeat the point at which they meet. */
function join(segments: readonly Position[][]): Position[] {
  return segments.flatMap((segment, index) => {
    const previous = segments[index - 1]?.at(-1);
    return previous && samePlace(previous, segment[0] ?? []) ? segment.slice(1) : segment;
  });
}
