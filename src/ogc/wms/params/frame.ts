import { isKnownSrid, isNorthFirst, parseCrsName } from '../../../geometry/crs/crs.js';
import type { Bounds, View } from '../../../geometry/model.js';
import { swapBounds } from '../../../geometry/shapes/positions.js';
import type { Params } from '../../params.js';
import { invalidParameter, missingParameter, Refusal } from '../../refusal.js';
import type { Background, Frame, UpstreamParams, Version } from '../model.js';

const crsSpelling = /^[\w:./#,+-]{1,200}$/;

export function parseFrame(params: Params, version: Version): Frame {
  const bboxParts = params.require('BBOX').split(',', 6);
  return {
    version,
    // Without a CRS, GeoServer takes longitude and latitude.
    crs: parseCrs(params, version) ?? (version === '1.3.0' ? 'CRS:84' : 'EPSG:4326'),
    bbox: parseBbox(bboxParts),
    width: params.integer('WIDTH', 1) ?? missing('WIDTH'),
    height: params.integer('HEIGHT', 1) ?? missing('HEIGHT'),
    angle: parseAngle(params.get('ANGLE')),
    buffer: params.integer('BUFFER'),
  };
}

function missing(name: string): never {
  throw missingParameter(name);
}

/** As in GeoServer, CRS beats SRS in either version. */
export function parseCrs(params: Params, version: Version): string | undefined {
  const crs = params.get('CRS') ?? params.get('SRS');
  if (crs === undefined || crsSpelling.test(crs)) return crs;
  const key = version === '1.3.0' ? 'CRS' : 'SRS';
  throw new Refusal('PARAMETER_INVALID', `Invalid ${key}: expected a code such as EPSG:4326`, {
    locator: key,
    ogcCode: `Invalid${key}`,
  });
}

/** A fifth part names a CRS, which a map ignores. */
export function parseBbox(parts: readonly string[]): Bounds {
  const [minX = NaN, minY = NaN, maxX = NaN, maxY = NaN] = parts.map(toNumber);
  if (parts.length > 5 || !Number.isFinite(maxX - minX + (maxY - minY))) {
    throw invalidParameter('BBOX', 'expected four numbers');
  }
  if (minX >= maxX || minY >= maxY) throw invalidParameter('BBOX', 'each minimum must be below its maximum');
  return [minX, minY, maxX, maxY];
}

function parseAngle(text: string | undefined): number {
  const angle = text === undefined ? 0 : toNumber(text);
  if (!Number.isFinite(angle)) throw invalidParameter('ANGLE', 'expected a number of degrees');
  return angle;
}

function toNumber(text: string): number {
  // The plus of an exponent arrives as a space when it was not escaped.
  return /^[\s\d.eE+-]+$/.test(text) && /\d/.test(text) ? Number(text.trim().replace(' ', '+')) : NaN;
}

export function parseBackground(params: Params): Background {
  const text = params.get('BGCOLOR');
  const digits = text === undefined ? 'FFFFFF' : /^(?:0x|#)?([0-9a-f]{1,6})$/i.exec(text)?.[1];
  if (digits === undefined) throw invalidParameter('BGCOLOR', 'expected a colour such as 0xFFFFFF');
  return { transparent: params.get('TRANSPARENT')?.toLowerCase() === 'true', colour: parseInt(digits, 16) };
}

/** The frame with x first. Only a layer with an area needs it, so other maps work in any CRS of the upstream. */
export function viewOf({ version, crs, bbox, width, height }: Frame): View {
  const name = parseCrsName(crs);
  if (!name || !isKnownSrid(name.srid)) {
    throw new Refusal('LIMIT_UNENFORCEABLE', `This layer is not available in the CRS ${crs}`, {
      ogcCode: version === '1.3.0' ? 'InvalidCRS' : 'InvalidSRS',
    });
  }
  const byAuthority = name.authorityOrder || (version === '1.3.0' && /^epsg:/i.test(crs));
  const bounds = byAuthority && isNorthFirst(name.srid) ? swapBounds(bbox) : bbox;
  return { srid: name.srid, bounds, width, height };
}

/** The same ground in the one spelling whose axis order GeoServer and the proxy cannot read differently. */
export function withXFirst(frame: Frame, view: View): Frame {
  return { ...frame, version: '1.1.1', crs: `EPSG:${view.srid}`, bbox: view.bounds };
}

export function frameParams({ version, crs, bbox, width, height, angle, buffer }: Frame): UpstreamParams {
  return {
    VERSION: version,
    CRS: version === '1.3.0' ? crs : undefined,
    SRS: version === '1.3.0' ? undefined : crs,
    BBOX: bbox.join(','),
    WIDTH: String(width),
    HEIGHT: String(height),
    ANGLE: angle === 0 ? undefined : String(angle),
    BUFFER: buffer?.toString(),
  };
}

export function backgroundParams({ transparent, colour }: Background): UpstreamParams {
  return {
    TRANSPARENT: transparent ? 'true' : undefined,
    BGCOLOR: colour === 0xffffff ? undefined : `0x${colour.toString(16).padStart(6, '0')}`,
  };
}
