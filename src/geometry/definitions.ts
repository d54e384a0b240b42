import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { LRUCache } from 'lru-cache';

export interface Definition {
  readonly proj4: string;
  readonly geographic: boolean;
  readonly northFirst: boolean;
}

interface IndexEntry {
  readonly wkt: string | null;
  readonly proj4: string | null;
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
  return { proj4: entry.proj4, geographic, northFirst: geographic || !entry.wkt?.includes('AXIS[') };
}

function readEntry(srid: number): IndexEntry | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, `${srid}.json`), 'utf8')) as IndexEntry;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
