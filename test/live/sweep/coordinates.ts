import { lonLatOf, type Point } from './area.js';
import type { Contents } from '../support/contents.js';

const numbersIn = (text: string) => (text.match(/-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi) ?? []).map(Number);

function pointsIn(text: string): Point[] {
  // A third number in a position is a height, and zero in this dataset.
  const numbers = numbersIn(text).filter((value) => value !== 0);
  return numbers.flatMap((value, at) => (at % 2 === 1 ? [lonLatOf(numbers[at - 1], value)] : []));
}

const matched = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].flatMap((match) => pointsIn(match.slice(1).join(' ')));

const boxes = /<(\w+:)?(boundedBy|Envelope)\b.*?<\/\1\2>/gs;
const shapes =
  /<(?:\w+:)?(?:pos|posList|coordinates|point|line|polygon)(?: [^>]*)?>([^<]*)|"coordinates":([-\d.,eE[\] ]*)|(?:POINT|LINESTRING|POLYGON) ?(\([-\d.,E() ]*)/g;

/** The vertices of every shape: in GML, KML, GeoRSS, GeoJSON, WKT and shapefiles. */
export function verticesOf({ text, parts }: Contents): Point[] {
  const written = matched(withoutLinks(text).replace(boxes, ''), shapes);
  return [
    ...written,
    ...parts.filter(({ name }) => name.endsWith('.shp')).flatMap(({ bytes }) => shapefileVertices(bytes)),
  ];
}

/** The corners of the boxes around features and collections. */
export function cornersOf({ text }: Contents): Point[] {
  const inGml = (text.match(boxes) ?? []).flatMap((box) => pointsIn(box.replace(/<[^>]*>/g, ' ')));
  // GeoServer writes an empty box as 0 0, -1 -1.
  return [...inGml, ...matched(text, /"bbox":(\[[-\d.,eE ]*\])/g)].filter(([lon]) => lon > 0);
}

/** The corners of the extents that a listing gives in longitude and latitude. */
export function extentsOf({ text }: Contents): Point[] {
  const elements = [...text.matchAll(/<((?:\w+:)?(?:WGS84BoundingBox|lonLatEnvelope))\b[^>]*>(.*?)<\/\1>/gs)];
  return [
    ...elements.flatMap(([, , content]) =>
      pointsIn(content.replace(/<gml:timePosition.*/s, '').replace(/<[^>]*>/g, ' ')),
    ),
    ...matched(text, /<LatLong?BoundingBox ([^>]*)>/g),
    ...matched(text, /<westBoundLongitude>([^<]*).*?<southBoundLatitude>([^<]*)/gs),
    ...matched(text, /<eastBoundLongitude>([^<]*).*?<northBoundLatitude>([^<]*)/gs),
    ...matched(text, /"bbox":\[(\[[-\d.,eE ]*\])/g),
  ];
}

export const withoutLinks = (text: string) => text.replace(/https?:\/\/[^\s"<>]*/g, '');

function shapefileVertices(shp: Buffer): Point[] {
  const points: Point[] = [];
  const read = (at: number) => points.push(lonLatOf(shp.readDoubleLE(at), shp.readDoubleLE(at + 8)));
  for (let at = 108; at < shp.length; at += 8 + shp.readInt32BE(at - 4) * 2) {
    const type = shp.readInt32LE(at);
    if (type === 1) read(at + 4);
    if (type !== 3 && type !== 5) continue;
    const first = at + 44 + shp.readInt32LE(at + 36) * 4;
    for (let index = 0; index < shp.readInt32LE(at + 40); index++) read(first + index * 16);
  }
  return points;
}
