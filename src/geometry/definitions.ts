import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Bounds } from './model.js';

export interface Definition {
  /** PROJ parameters, without the `+`. A flag has the value `''`. */
  readonly parameters: ReadonlyMap<string, string>;
  /** The official area of use. Its east runs past 180 where it crosses that meridian. */
  readonly usage: Bounds;
  readonly geographic: boolean;
  readonly northFirst: boolean;
}

interface IndexEntry {
  readonly wkt: string | null;
  readonly proj4: string | null;
  readonly bbox: readonly [north: number, west: number, south: number, east: number] | null;
}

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
  if (!entry?.proj4) return undefined;
  const geographic = entry.proj4.includes('+proj=longlat');
  const parameters = new Map(
    [...entry.proj4.matchAll(/\+(\w+)=?(\S*)/g)].map(([, key = '', value = '']) => [key, value]),
  );
  parameters.delete('nadgrids');
  const [north, west, south, east] = entry.bbox ?? [90, -180, -90, 180];
  return {
    parameters,
    usage: [west, south, east < west ? east + 360 : east, north],
    geographic,
    northFirst: geographic || !entry.wkt?.includes('AXIS['),
  };
}

function readEntry(srid: number): IndexEntry | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, `${srid}.json`), 'utf8')) as IndexEntry;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
