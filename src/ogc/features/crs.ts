import { isKnownSrid, isNorthFirst, lonLatSrid, parseCrsName } from '../../geometry/crs/crs.js';
import type { Params } from '../params.js';
import { invalidParameter } from '../refusal.js';

export interface Crs {
  readonly uri: string;
  readonly srid: number;
  readonly northFirst: boolean;
}

export const crs84: Crs = {
  uri: 'http://www.opengis.net/def/crs/OGC/1.3/CRS84',
  srid: lonLatSrid,
  northFirst: false,
};

export function epsgUri(srid: number): string {
  return `http://www.opengis.net/def/crs/EPSG/0/${srid}`;
}

/** The CRS that a parameter names, by default longitude and latitude. */
export function readCrs(params: Params, name: string): Crs {
  const text = params.get(name.toUpperCase());
  if (text === undefined || text === crs84.uri) return crs84;
  const crs = parseCrsName(text);
  if (!crs || !isKnownSrid(crs.srid)) throw invalidParameter(name, `${text} is not a known CRS`);
  const northFirst = crs.authorityOrder && isNorthFirst(crs.srid);
  return crs.srid === lonLatSrid && !northFirst
    ? crs84
    : { uri: epsgUri(crs.srid), srid: crs.srid, northFirst: isNorthFirst(crs.srid) };
}
