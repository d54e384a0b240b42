import type { Bounds } from '../model.js';
import { growBounds } from '../shapes/positions.js';
import type { Definition } from './definitions.js';
import { world } from './longitude.js';

/** Keeps the two sides of a projection's cut apart, in spite of a datum shift. */
const halfTurn = 179.98;

/**
 * The longitudes and latitudes over which a CRS is one-to-one and well behaved. It is far wider than
 * the CRS's official area of use, which real data often overruns. Longitudes may run past ±180.
 */
export function domainOf({ parameters, usage }: Definition): Bounds {
  const number = (name: string): number => Number(parameters.get(name) ?? 0);
  const middle = (usage[0] + usage[2]) / 2;
  const meridian = parameters.has('pm') ? middle : number('lon_0');
  const around = (reach: number, south: number, north: number): Bounds => [
    meridian - reach,
    Math.max(south, -89.9),
    meridian + reach,
    Math.min(north, 89.9),
  ];
  const wholeTurn = meridian === 0 && !isShifted(parameters) ? 180 : halfTurn;
  const latitude = number('lat_0');

  switch (parameters.get('proj')) {
    case 'longlat':
      return isShifted(parameters) ? [-180, -89.9, 180, 89.9] : world;
    case 'merc':
    case 'cea':
    case 'eqc':
    case 'eqearth':
      return around(wholeTurn, -89.5, 89.5);
    case 'utm':
      return [number('zone') * 6 - 228, -89, number('zone') * 6 - 138, 89];
    case 'tmerc':
      return around(45, -89, 89);
    case 'lcc':
    case 'aea':
    case 'eqdc':
      return number('lat_1') + number('lat_2') > 0 ? around(170, -60, 89) : around(170, -89, 60);
    case 'stere':
    case 'laea':
    case 'aeqd':
      if (Math.abs(latitude) === 90) return latitude > 0 ? [-180, -45, 180, 90] : [-180, -90, 180, 45];
      return parameters.get('proj') === 'laea'
        ? around(90, latitude - 60, latitude + 60)
        : nearUsage(usage, 10);
    case 'nzmg':
      return nearUsage(usage, 0.5);
    case 'krovak':
      return nearUsage(usage, 5);
    case 'cass':
    case 'poly':
    case 'col_urban':
    case 'labrd':
      return nearUsage(usage, 1.5);
    default:
      return nearUsage(usage, 10);
  }
}

function isShifted(parameters: Definition['parameters']): boolean {
  const modern = /^(WGS84|GRS80|NAD83)$/.test(parameters.get('ellps') ?? parameters.get('datum') ?? '');
  return !modern || parameters.has('pm') || /[1-9]/.test(parameters.get('towgs84') ?? '');
}

function nearUsage(usage: Bounds, degrees: number): Bounds {
  const [west, south, east, north] = growBounds(usage, degrees);
  const excess = Math.max(0, (east - west) / 2 - halfTurn);
  return [west + excess, Math.max(south, -89), east - excess, Math.min(north, 89)];
}
