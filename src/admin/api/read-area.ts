import type { Position } from 'geojson';
import { z } from 'zod';
import { parseCrsName } from '../../geometry/crs/crs.js';
import type { Polygons } from '../../geometry/model.js';
import { parseWkt } from '../../geometry/wkt.js';
import { InputError, messageOf } from '../../text/input-error.js';

export interface ReadArea {
  readonly polygons: Polygons;
  /** If the text names one. */
  readonly srid?: number;
}

const rings = z.array(z.array(z.array(z.number()).min(2)).min(3));
const shape = z.object({
  type: z.string(),
  coordinates: z.unknown().optional(),
  geometry: z.unknown().optional(),
  geometries: z.array(z.unknown()).optional(),
  features: z.array(z.unknown()).optional(),
});
const namedCrs = z.object({ crs: z.object({ properties: z.object({ name: z.string() }) }) });

/** All the polygons of a WKT, EWKT or GeoJSON text. */
export function readArea(text: string): ReadArea {
  const { geometry, srid } = text.trimStart().startsWith('{') ? parseGeoJson(text) : parseWkt(text);
  const polygons = polygonsIn(geometry);
  if (polygons.length === 0) throw new InputError('It holds no polygon, and an area needs one');
  return { polygons, srid };
}

/** Points and lines are left out. */
export function polygonsIn(value: unknown): Polygons {
  const polygons: Polygons = [];
  const pending: unknown[] = [value];
  for (const item of pending) {
    if (item === null || item === undefined) continue;
    const { type, coordinates, geometry, geometries = [], features = [] } = expect(shape, item);
    if (type === 'Polygon' || type === 'MultiPolygon') {
      const found = expect(z.array(rings), type === 'Polygon' ? [coordinates] : coordinates);
      for (const polygon of found) if (polygon.length > 0) polygons.push(polygon.map(closed));
    }
    for (const part of [geometry].concat(geometries, features)) pending.push(part);
  }
  return polygons;
}

function closed(ring: Position[]): Position[] {
  const flat = ring.map((position) => position.slice(0, 2));
  return String(flat[0]) === String(flat.at(-1)) ? flat : flat.concat(flat.slice(0, 1));
}

function expect<T>(schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (error) throw new InputError(`It is not the GeoJSON of a polygon: ${error.issues[0]?.message}`);
  return data;
}

function parseGeoJson(text: string): { geometry: object; srid?: number } {
  let geometry: object;
  try {
    geometry = JSON.parse(text) as object;
  } catch (cause) {
    throw new InputError(`It is not JSON: ${messageOf(cause)}`, undefined, { cause });
  }
  const name = namedCrs.safeParse(geometry).data?.crs.properties.name;
  if (name === undefined) return { geometry };
  const crs = parseCrsName(name);
  if (!crs) throw new InputError(`The CRS ${name} is unknown`);
  return { geometry, srid: crs.srid };
}
