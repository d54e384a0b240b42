import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Bounds } from '../model.js';
import epsgData from './epsg-data.json' with { type: 'json' };

export interface Definition {
  /** PROJ parameters, without the `+`. A flag has the value `''`. */
  readonly parameters: ReadonlyMap<string, string>;
  /** The official area of use. Its east runs past 180 where it crosses that meridian. */
  readonly usage: Bounds;
  readonly geographic: boolean;
  /** Angles are in grads, not degrees. */
  readonly grads: boolean;
  readonly northFirst: boolean;
}

interface IndexEntry {
  readonly wkt: string | null;
  readonly proj4: string | null;
  readonly bbox: readonly [north: number, west: number, south: number, east: number] | null;
}

/**
 * By geographic CRS, the Helmert shift to WGS 84 that GeoServer picks among those that EPSG lists.
 * epsg-index often names another one, or a grid file, and a mask would then sit metres off the map.
 */
const shifts = new Map(Object.entries(epsgData.shifts));

/** PROJ strings for the codes that epsg-index lacks (mostly deprecated ones) or gives no datum for. */
const supplement = new Map(Object.entries(epsgData.supplement));

/** GeoServer and PROJ put these more than a few metres apart, so no mask could be trusted. */
const isDisputed = codeList(epsgData.disputed);
const isInGrads = codeList(epsgData.grads);
/** Projected codes that put the northing first, and geographic ones that put the longitude first. */
const hasReversedAxes = codeList(epsgData.reversedAxes);

// One small file for each code, so the 8 MB index is never loaded.
const folder = join(dirname(createRequire(import.meta.url).resolve('epsg-index/package.json')), 's');
const loaded = new LRUCache<number, Definition | false>({ max: 2000 });

export function definitionOf(srid: number): Definition | undefined {
  let definition = loaded.get(srid);
  if (definition === undefined) {
    definition = load(srid) ?? false;
    loaded.set(srid, definition);
  }
  return definition || undefined;
}

function load(srid: number): Definition | undefined {
  const entry = readEntry(srid);
  const text = supplement.get(String(srid)) ?? entry?.proj4 ?? '';
  if (!text.startsWith('+proj=') || text.startsWith('+proj=geocent') || isDisputed(srid)) return undefined;
  const wkt = entry?.wkt ?? '';
  const parameters = parametersOf(text, shifts.get(String(srid)) ?? shifts.get(codeOf('GEOGCS', wkt)));
  if (!parameters) return undefined;
  const geographic = parameters.get('proj') === 'longlat';
  // A compound CRS has the axes of its horizontal part.
  const horizontal = Number(codeOf('PROJCS', wkt)) || srid;
  return {
    parameters,
    usage: usageOf(entry, parameters),
    geographic,
    grads: isInGrads(srid),
    northFirst: geographic !== hasReversedAxes(horizontal),
  };
}

function usageOf(entry: IndexEntry | undefined, parameters: Definition['parameters']): Bounds {
  const [north, west, south, east] = entry?.bbox ?? [];
  const [minX = west ?? -180, minY = south ?? -90, maxX = east ?? 180, maxY = north ?? 90] =
    parameters.get('usage')?.split(',').map(Number) ?? [];
  return [minX, minY, maxX < minX ? maxX + 360 : maxX, maxY];
}

/** From codes and ranges of codes, such as `2036 2044-2045`. */
function codeList(text: string): (srid: number) => boolean {
  const ranges = text.split(' ').map((range) => range.split('-').map(Number));
  return (srid) => ranges.some(([first = 0, last = first]) => srid >= first && srid <= last);
}

/** `undefined` where only a grid file could tell the shift. */
function parametersOf(text: string, shift: string | undefined): Map<string, string> | undefined {
  const parameters = new Map(
    [...text.matchAll(/\+(\w+)=?(\S*)/g)].map(([, key = '', value = '']) => [key, value]),
  );
  const needsGrid = parameters.delete('nadgrids');
  if (shift === undefined && needsGrid) return undefined;
  // A sphere of that radius takes WGS 84's latitudes as they are.
  if (shift !== undefined && parameters.get('R') !== '6378137') parameters.set('towgs84', shift);
  if (parameters.get('datum') === 'NAD27') {
    parameters.delete('datum');
    parameters.set('ellps', 'clrk66');
  }
  // x is the westing, as it is wherever x comes first.
  if (parameters.get('axis') === 'swu') parameters.set('axis', 'wsu');
  return parameters;
}

/** The EPSG code that closes the first WKT node of a kind; `''` if there is none. */
function codeOf(kind: 'GEOGCS' | 'PROJCS', wkt: string): string {
  const start = wkt.indexOf(`${kind}[`);
  let depth = 0;
  for (let at = start; start !== -1 && at < wkt.length; at += 1) {
    if (wkt[at] === '[') depth += 1;
    if (wkt[at] === ']' && --depth === 0) return /"(\d+)"\]$/.exec(wkt.slice(start, at))?.[1] ?? '';
  }
  return '';
}

function readEntry(srid: number): IndexEntry | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, `${srid}.json`), 'utf8')) as IndexEntry;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
