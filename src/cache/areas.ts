import { LRUCache } from 'lru-cache';
import type { Area } from '../geometry/model.js';
import { vertexCount } from '../geometry/shapes/positions.js';
import { type AreaCache, type PendingArea, isCombination, workOut } from '../policy/pending-area.js';
import { AreaThread, isHeavy } from './area-thread.js';
import type { RedisOptions } from './redis-areas.js';

export interface AreaCacheOptions extends RedisOptions {
  /** A `redis://` URL. Without one, each process works out its own areas. */
  readonly redis?: string;
}

export interface OpenAreaCache extends AreaCache {
  /** How many areas this process holds, and the state of Redis. */
  status(): { areas: number; shared: 'up' | 'down' | 'off' };
  close(): Promise<void>;
}

const cachedVertices = 1_000_000;

/** Keeps worked-out areas by the hash of what they are made of, so nothing ever has to be invalidated. */
export async function openAreaCache(options: AreaCacheOptions = {}): Promise<OpenAreaCache> {
  // Redis's client takes long to load and much memory, so only those who use it pay.
  const shared = options.redis
    ? new (await import('./redis-areas.js')).RedisAreas(options.redis, options)
    : undefined;
  const thread = new AreaThread(options.log);
  const local = new LRUCache<string, Area, { pending: PendingArea }>({
    maxSize: cachedVertices,
    sizeCalculation: (area) => Math.min(20 + vertexCount(area.geometry.coordinates), cachedVertices),
    // An entry that is evicted while it is being worked out must still reach those who wait for it.
    ignoreFetchAbort: true,
    async fetchMethod(key, _stale, { context: { pending } }) {
      // Not through Redis: reading and checking so large a result would hold up requests as long as the work.
      if (isHeavy(pending)) return thread.workOut(pending);
      const known = await shared?.read(key);
      if (known) return known;
      const area = workOut(pending);
      shared?.write(key, area);
      return area;
    },
  });
  return {
    areaOf: async (pending) =>
      isCombination(pending) || isHeavy(pending)
        ? local.forceFetch(pending.key, { context: { pending } })
        : pending,
    status: () => ({ areas: local.size, shared: shared ? (shared.isUsable ? 'up' : 'down') : 'off' }),
    async close() {
      shared?.close();
      await thread.close();
    },
  };
}
