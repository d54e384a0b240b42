import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { RefreshingCatalog } from '../catalog/source.js';
import type { Config } from '../config/settings.js';
import type { Store } from '../store/model.js';
import { RecentDenials } from '../telemetry/denials.js';
import { createLog } from '../telemetry/log.js';
import { openAdminPort } from './admin-port.js';
import { Closers } from './closers.js';
import { openCore, type Core } from './core.js';
import { openProxyPort } from './proxy-port.js';
import { stationOf } from './station.js';
import { WorkerPool } from './workers/pool.js';

export interface Fenceline {
  /** Scheme, host and port. */
  readonly proxyUrl: string;
  readonly adminUrl: string;
  readonly store: Store;
  readonly catalogs: RefreshingCatalog;
  /** Lets the requests under way finish. */
  close(): Promise<void>;
}

export interface StartOptions {
  readonly log?: Logger;
  /** Called at once, so that the password is not lost if a later step fails. */
  readonly onGeneratedPassword?: (password: string) => void;
}

/** How long the start waits for a first catalog. After that it goes on, not ready. */
const catalogPatience = 5_000;

export function startFenceline(config: Config, options: StartOptions = {}): Promise<Fenceline> {
  const log = options.log ?? createLog(config.logLevel);
  return Closers.guard(async (closers) => {
    const onStoreOpen = (store: Store): void => {
      if (store.generatedAdminPassword) options.onGeneratedPassword?.(store.generatedAdminPassword);
    };
    const core = closers.keep(await openCore(config, log, { ownsAdmin: true, onStoreOpen }));
    warnOfRisks(core);
    await Promise.race([core.catalogs.started, delay(catalogPatience, undefined, { ref: false })]);

    const denials = new RecentDenials();
    const workers = config.workers > 1 ? new WorkerPool(core, denials) : undefined;
    const station = stationOf(core, workers && ((what) => workers.refresh(what)));
    let serving = false;
    let metrics = async (): Promise<string> => '';
    // Opened first and so closed last: a load balancer must be able to see "not ready" while requests drain.
    const adminUrl = await openAdminPort(station, closers, {
      denials,
      ready: () => serving && core.catalogs.current() !== undefined,
      metrics: () => metrics(),
    });
    const proxy = workers
      ? await closers.keep(workers).start()
      : await openProxyPort(station, closers, (denial) => denials.add(denial));
    metrics = () => proxy.metrics.metrics();
    serving = true;
    closers.add(() => (serving = false));
    return {
      proxyUrl: proxy.url,
      adminUrl,
      store: core.store,
      catalogs: core.catalogs,
      close: () => closers.close(),
    };
  });
}

function warnOfRisks({ config, log, upstream }: Core): void {
  if (config.reportOnly)
    log.warn('REPORT-ONLY MODE: no rule is enforced, and every layer is served in full to everyone');
  if (upstream.pool.urls.length === 0) {
    log.warn(
      `There is no upstream yet: set FENCELINE_UPSTREAM, or store an instance named ${config.instance}`,
    );
  }
}
