import type { Logger } from 'pino';
import { createCatalogSource, type RefreshingCatalog } from '../catalog/source.js';
import { settingError } from '../config/load.js';
import type { Config } from '../config/settings.js';
import type { OgcSettings } from '../ogc/model.js';
import { openAreaCache, type OpenAreaCache } from '../cache/areas.js';
import type { Store } from '../store/model.js';
import { openStore } from '../store/open.js';
import { messageOf } from '../text/input-error.js';
import type { Upstream } from '../upstream/pool.js';
import { Closers } from './closers.js';
import { connectUpstream } from './upstream.js';

/** All that deciding and planning need, with no listener. */
export interface Core {
  readonly config: Config;
  readonly log: Logger;
  readonly store: Store;
  readonly areaCache: OpenAreaCache;
  readonly upstream: Upstream;
  readonly catalogs: RefreshingCatalog;
  readonly ogcSettings: OgcSettings;
  close(): Promise<void>;
}

export interface CoreOptions {
  /** Whether this process sets up the user `admin`. Only the one that serves the admin port does. */
  readonly ownsAdmin?: boolean;
  /** Runs before the upstream is connected, since the store may name it. */
  readonly onStoreOpen?: (store: Store) => void | Promise<void>;
}

export function openCore(config: Config, log: Logger, options: CoreOptions = {}): Promise<Core> {
  return Closers.guard(async (closers) => {
    const store = closers.keep(await openConfiguredStore(config, log, options.ownsAdmin));
    await options.onStoreOpen?.(store);
    const areaCache = closers.keep(await openAreaCache({ redis: config.redis, log }));
    // The source logs a failed refresh, and keeps trying.
    const upstream = connectUpstream(
      config,
      store,
      log,
      () => void catalogs.refresh().catch(() => undefined),
    );
    closers.keep(upstream.pool);
    const catalogs = closers.keep(
      createCatalogSource({
        log,
        refreshInterval: config.catalogRefresh,
        send: (request) => upstream.pool.send(request),
        sendAsService: () => {
          const { authorization } = upstream;
          return authorization === undefined
            ? undefined
            : (request) => upstream.pool.send(request, { headers: { authorization } });
        },
      }),
    );
    const isOneOfSeveral = config.workers > 1 || store.health().engine === 'postgres';
    const ogcSettings = { ...config, isOneOfSeveral };
    return { config, log, store, areaCache, upstream, catalogs, ogcSettings, close: () => closers.close() };
  });
}

export async function openConfiguredStore(config: Config, log: Logger, ownsAdmin = false): Promise<Store> {
  const { database, redis, secret, adminPassword } = config;
  try {
    return await openStore({
      database,
      redis,
      secret,
      log,
      ...(ownsAdmin && { adminPassword, generateAdmin: true }),
    });
  } catch (error) {
    throw settingError('database', messageOf(error), error);
  }
}
