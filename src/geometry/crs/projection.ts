import type { Position } from 'geojson';
import { LRUCache } from 'lru-cache';
import proj4 from 'proj4';
import { InputError } from '../../text/input-error.js';
import type { Bounds } from '../model.js';
import { xOf, yOf } from '../shapes/positions.js';
import { canonicalSrid, lonLatSrid, webMercatorSrid } from './crs.js';
import { type Definition, definitionOf } from './definitions.js';
import { domainOf } from './domain.js';
import { longitudeNear, world } from './longitude.js';

/** A CRS that has no definition, or a position that it cannot express. */
export class CrsError extends InputError {
  override readonly name = 'CrsError';
}

/** Gives `undefined` for a position that has no counterpart. */
export type PartialMap = (x: number, y: number) => Position | undefined;

/** A CRS, seen from WGS 84 longitude and latitude. */
export interface Projection {
  readonly forward: PartialMap;
  readonly inverse: PartialMap;
  readonly domain: Bounds;
  /** Longitude is linear in x, also past ±180, and latitude depends on y alone. */
  readonly cylindrical: boolean;
  /** The width of the world in x, for a CRS in which maps repeat it. */
  readonly period?: number;
  /** Roughly, for tolerances. */
  readonly metresPerUnit: number;
}

export const metresPerDegree = 111_320;
const radians = Math.PI / 180;
const earthRadius = 6_378_137;

/** How far a position may land from itself after a trip there and back. */
const roundTripMetres = 25;

const onEarth: PartialMap = (x, y) => (Number.isFinite(x) && Math.abs(y) <= 90 ? [x, y] : undefined);

const lonLat: Projection = {
  forward: onEarth,
  inverse: onEarth,
  domain: world,
  cylindrical: true,
  period: 360,
  metresPerUnit: metresPerDegree,
};

const webMercator: Projection = {
  forward: (lon, lat) =>
    Number.isFinite(lon) && Math.abs(lat) < 90
      ? [lon * radians * earthRadius, Math.asinh(Math.tan(lat * radians)) * earthRadius]
      : undefined,
  inverse: (x, y) => onEarth(x / earthRadius / radians, Math.atan(Math.sinh(y / earthRadius)) / radians),
  domain: [-180, -89.5, 180, 89.5],
  cylindrical: true,
  period: 2 * Math.PI * earthRadius,
  metresPerUnit: 1,
};

const projections = new LRUCache<number, Projection>({ max: 500 });

export function projectionOf(code: number): Projection {
  const srid = canonicalSrid(code);
  if (srid === lonLatSrid) return lonLat;
  if (srid === webMercatorSrid) return webMercator;
  let projection = projections.get(srid);
  if (!projection) {
    const definition = definitionOf(srid);
    if (!definition) throw new CrsError(`EPSG:${srid} is not a known coordinate reference system`);
    projection = fromDefinition(definition, srid);
    projections.set(srid, projection);
  }
  return projection;
}

function fromDefinition(definition: Definition, srid: number): Projection {
  const { forward, inverse } = convertersOf(definition, srid);
  const domain = domainOf(definition);
  if (definition.geographic) {
    const keepingTheCopy =
      (map: PartialMap): PartialMap =>
      (x, y) => {
        const result = onEarth(x, y) && map(longitudeNear(x, 0), y);
        return result && [longitudeNear(xOf(result), x), yOf(result)];
      };
    const cylindrical = domain === world;
    return cylindrical
      ? lonLat
      : {
          ...lonLat,
          forward: keepingTheCopy(forward),
          inverse: keepingTheCopy(inverse),
          domain,
          cylindrical,
        };
  }

  const period = periodOf(definition, forward, domain);
  return {
    // Outside their range the formulas give plausible nonsense, which the trip back exposes.
    forward(lon, lat) {
      const there = forward(longitudeNear(lon, 0), lat);
      const back = there && inverse(xOf(there), yOf(there));
      return back && groundMetres([lon, lat], back) <= roundTripMetres ? there : undefined;
    },
    inverse(x, y) {
      const there = inverse(x, y);
      const back = there && onEarth(xOf(there), yOf(there)) && forward(xOf(there), yOf(there));
      if (!back) return undefined;
      const offX = xOf(back) - x;
      const off = Math.hypot(period ? offX - period * Math.round(offX / period) : offX, yOf(back) - y);
      return off <= roundTripMetres ? there : undefined;
    },
    domain,
    cylindrical: false,
    period,
    metresPerUnit: 1,
  };
}

function convertersOf(
  { parameters, grads }: Definition,
  srid: number,
): Record<'forward' | 'inverse', PartialMap> {
  const text = [...parameters]
    .map(([key, value]) => (value === '' ? `+${key}` : `+${key}=${value}`))
    .join(' ');
  try {
    const converter = proj4('WGS84', text);
    const enforceAxis = parameters.has('axis');
    const unit = grads ? 0.9 : 1;
    return {
      forward: finiteOnly((x, y) => converter.forward([x, y], enforceAxis).map((value) => value / unit)),
      inverse: finiteOnly((x, y) => converter.inverse([x * unit, y * unit], enforceAxis)),
    };
  } catch (cause) {
    throw new CrsError(`The projection of EPSG:${srid} is not supported`, undefined, { cause });
  }
}

function finiteOnly(map: PartialMap): PartialMap {
  return (x, y) => {
    try {
      const result = map(x, y);
      return result?.every(Number.isFinite) ? result : undefined;
    } catch {
      return undefined;
    }
  };
}

function periodOf({ parameters }: Definition, forward: PartialMap, domain: Bounds): number | undefined {
  if (!['merc', 'eqc', 'cea'].includes(parameters.get('proj') ?? '')) return undefined;
  const meridian = (domain[0] + domain[2]) / 2;
  const [centre, quarter] = [forward(meridian, 0), forward(meridian + 90, 0)];
  return centre && quarter && 4 * Math.abs(xOf(quarter) - xOf(centre));
}

/** The distance between two nearby places given in longitude and latitude. */
export function groundMetres(a: Position, b: Position): number {
  const east = (longitudeNear(xOf(b), xOf(a)) - xOf(a)) * Math.cos(yOf(a) * radians);
  return Math.hypot(east, yOf(b) - yOf(a)) * metresPerDegree;
}
