import { definitionOf } from './definitions.js';

export interface CrsName {
  readonly srid: number;
  /** Whether this spelling asks for the authority's axis order. If not, x comes first. */
  readonly authorityOrder: boolean;
}

export const lonLatSrid = 4326;
export const webMercatorSrid = 3857;

const webMercatorAliases = new Set([900913, 3785, 102100, 102113]);

/** OGC's own longitude-first names. */
const ogcCodes = new Map([
  ['84', lonLatSrid],
  ['83', 4269],
  ['27', 4267],
]);

const ogcSpelling =
  /^(?:crs:|ogc:crs|urn:(?:x-)?ogc:def:crs:ogc:(?:[\d.]*:)?crs|https?:\/\/www\.opengis\.net\/(?:def\/crs\/ogc\/[\d.]+\/crs|gml\/srs\/crs\.xml#))(\d\d)h?$/i;
const xFirstSpelling = /^(?:epsg:|esri:|https?:\/\/www\.opengis\.net\/gml\/srs\/epsg\.xml#)(\d{1,9})$/i;
const authoritySpelling =
  /^(?:urn:(?:x-)?(?:ogc|opengis):def:crs:epsg:(?:[\d.]*:)?|https?:\/\/www\.opengis\.net\/def\/crs\/epsg\/[\d.]+\/)(\d{1,9})$/i;

/** Reads the spelling alone: the code may have no definition. */
export function parseCrsName(name: string): CrsName | undefined {
  const text = name.trim();
  const xFirst = xFirstSpelling.exec(text)?.[1];
  if (xFirst) return { srid: canonicalSrid(Number(xFirst)), authorityOrder: false };
  const byAuthority = authoritySpelling.exec(text)?.[1];
  if (byAuthority) return { srid: canonicalSrid(Number(byAuthority)), authorityOrder: true };
  const srid = ogcCodes.get(ogcSpelling.exec(text)?.[1] ?? '');
  return srid === undefined ? undefined : { srid, authorityOrder: false };
}

export function canonicalSrid(srid: number): number {
  return webMercatorAliases.has(srid) ? webMercatorSrid : srid;
}

export function isKnownSrid(srid: number): boolean {
  return definitionOf(canonicalSrid(srid)) !== undefined;
}

/** Whether the authority's axis order is the reverse of x, y. */
export function isNorthFirst(srid: number): boolean {
  return definitionOf(canonicalSrid(srid))?.northFirst ?? false;
}

export function isGeographic(srid: number): boolean {
  return definitionOf(canonicalSrid(srid))?.geographic ?? false;
}
