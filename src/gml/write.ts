import type { Geometry, Position } from 'geojson';
import type { Bounds } from '../geometry/model.js';
import { pathsOf } from '../geometry/shapes/positions.js';
import { formatNumber } from '../geometry/wkt.js';
import { xmlns } from '../xml/namespaces.js';
import { element, type Attributes, type Markup } from '../xml/write.js';

export type GmlVersion = '2' | '3.1' | '3.2';

export const gmlNamespaces: Readonly<Record<GmlVersion, string>> = {
  '2': xmlns.gml,
  '3.1': xmlns.gml,
  '3.2': xmlns.gml32,
};

export interface GmlOptions {
  readonly version: GmlVersion;
  readonly srsName?: string;
  /** The `gml:id`. Parts get it with their number appended. */
  readonly id?: string;
}

interface Style extends GmlOptions {
  readonly dimension: 2 | 3;
}

/** Writes the numbers as they stand, with the prefix `gml`, which the caller declares. */
export function writeGeometry(geometry: Geometry, options: GmlOptions): Markup {
  const paths = pathsOf(geometry);
  const hasZ = paths.length > 0 && paths.every((path) => path.every((position) => position.length > 2));
  const style: Style = { ...options, dimension: hasZ ? 3 : 2 };
  const srsDimension = options.version === '2' ? undefined : style.dimension;
  return write(geometry, style, { srsName: options.srsName, srsDimension });
}

/** `gml:Box` in GML 2, and `gml:Envelope` later. */
export function writeEnvelope([minX, minY, maxX, maxY]: Bounds, { version, srsName }: GmlOptions): Markup {
  const style: Style = { version, dimension: 2 };
  const [lower, upper] = [
    [minX, minY],
    [maxX, maxY],
  ] as [Position, Position];
  if (version === '2') return element('gml:Box', { srsName }, writePositions([lower, upper], style));
  return element(
    'gml:Envelope',
    { srsName },
    element('gml:lowerCorner', {}, tuple(lower, style)),
    element('gml:upperCorner', {}, tuple(upper, style)),
  );
}

function write(geometry: Geometry, style: Style, own: Attributes = {}): Markup {
  const { version, id } = style;
  const attributes = { ...own, 'gml:id': version === '2' ? undefined : id };
  const multi = (name: string, member: string, parts: Geometry[]): Markup =>
    element(
      `gml:${name}`,
      attributes,
      parts.map((part, index) =>
        element(`gml:${member}`, {}, write(part, { ...style, id: id && `${id}.${index + 1}` })),
      ),
    );
  switch (geometry.type) {
    case 'Point': {
      const name = version === '2' ? 'gml:coordinates' : 'gml:pos';
      return element('gml:Point', attributes, element(name, {}, tuple(geometry.coordinates, style)));
    }
    case 'LineString':
      return element('gml:LineString', attributes, writePositions(geometry.coordinates, style));
    case 'Polygon':
      return element(
        'gml:Polygon',
        attributes,
        geometry.coordinates.map((ring, index) => writeRing(ring, index, style)),
      );
    case 'MultiPoint':
      return multi(
        'MultiPoint',
        'pointMember',
        geometry.coordinates.map((coordinates) => ({ type: 'Point', coordinates })),
      );
    case 'MultiLineString': {
      const parts = geometry.coordinates.map((coordinates): Geometry => ({
        type: 'LineString',
        coordinates,
      }));
      return version === '3.2'
        ? multi('MultiCurve', 'curveMember', parts)
        : multi('MultiLineString', 'lineStringMember', parts);
    }
    case 'MultiPolygon': {
      const parts = geometry.coordinates.map((coordinates): Geometry => ({ type: 'Polygon', coordinates }));
      return version === '2'
        ? multi('MultiPolygon', 'polygonMember', parts)
        : multi('MultiSurface', 'surfaceMember', parts);
    }
    case 'GeometryCollection':
      return multi('MultiGeometry', 'geometryMember', geometry.geometries);
  }
}

function writeRing(ring: readonly Position[], index: number, style: Style): Markup {
  const [outer, inner] =
    style.version === '2' ? ['outerBoundaryIs', 'innerBoundaryIs'] : ['exterior', 'interior'];
  return element(
    `gml:${index === 0 ? outer : inner}`,
    {},
    element('gml:LinearRing', {}, writePositions(ring, style)),
  );
}

function writePositions(positions: readonly Position[], style: Style): Markup {
  const text = positions.map((position) => tuple(position, style)).join(' ');
  if (style.version === '2') return element('gml:coordinates', {}, text);
  return element('gml:posList', { srsDimension: style.dimension === 3 ? 3 : undefined }, text);
}

function tuple(position: Position, { version, dimension }: Style): string {
  return position
    .slice(0, dimension)
    .map(formatNumber)
    .join(version === '2' ? ',' : ' ');
}
