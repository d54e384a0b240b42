import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { RefreshingCatalog } from '../catalog/source.js';
import { settingError } from '../config/load.js';
import type { Config } from '../config/settings.js';
import { upstreamHints } from '../diagnosis/upstream-hints.js';
import { summaryLines } from '../import/report.js';
import { seedStore } from '../import/seed.js';
import type { Store } from '../store/model.js';
import { openAuditFile } from '../telemetry/audit-file.js';
import { AuditLog } from '../telemetry/audit.js';
import { RecentDenials } from '../telemetry/denials.js';
import { createLog } from '../telemetry/log.js';
import { messageOf } from '../text/input-error.js';
import { openAdminPort } from './admin-port.js';
import { Closers } from './closers.js';
import { openCore, type Core } from './core.js';
import { listenerPartsOf } from './listener-parts.js';
import { openProxyPort } from './proxy-port.js';
import { WorkerPool } from './workers/pool.js';

export interface Fenceline {
  /** Scheme, host and port. */
  readonly proxyUrl: string;
  readonly adminUrl: string;
  readonly store: Store;
  readonly catalogs: RefreshingCatalog;
  /** What to change, for each upstream URL that is wrong in a usual way. */
  upstreamHints(): Promise<string[]>;
  /** Lets the requests under way finish. */
  close(): Promise<void>;
}

export interface StartOptions {
  readonly log?: Logger;
  /** Makes the console open on View as. */
  readonly demo?: boolean;
  /** Called at once, so that the password is not lost if a later step fails. */
  readonly onGeneratedPassword?: (password: string) => void;
}

/** How long the start waits for a first catalog. After that it goes on, not ready. */
const catalogPatience = 5_000;

export function startFenceline(config: Config, options: StartOptions = {}): Promise<Fenceline> {
  const log = options.log ?? createLog(config.logLevel);
  return Closers.guard(async (closers) => {
    const onStoreOpen = async (store: Store): Promise<void> => {
      if (store.generatedAdminPassword) options.onGeneratedPassword?.(store.generatedAdminPassword);
      if (config.seed !== undefined) await seed(store, config.seed, log);
    };
    const core = closers.keep(await openCore(config, log, { ownsAdmin: true, onStoreOpen }));
    warnOfRisks(core);
    await Promise.race([core.catalogs.started, delay(catalogPatience, undefined, { ref: false })]);

    const audit = config.audit ? closers.keep(openAudit(core)) : undefined;
    const denials = new RecentDenials();
    const workers = config.workers > 1 ? new WorkerPool(core, denials, audit?.sink) : undefined;
    const listenerParts = listenerPartsOf(core, audit, workers && ((what) => workers.refresh(what)));
    let serving = false;
    let metrics = async (): Promise<string> => '';
    // Opened first and so closed last: a load balancer must be able to see "not ready" while requests drain.
    const adminUrl = await openAdminPort(listenerParts, closers, {
      denials,
      ready: () => serving && core.catalogs.current() !== undefined,
      metrics: () => metrics(),
      catalogStatus: () => core.catalogs.status(),
      demo: options.demo ?? false,
    });
    const proxy = workers
      ? await closers.keep(workers).start()
      : await openProxyPort(listenerParts, closers, (denial) => denials.add(denial));
    metrics = () => proxy.metrics.metrics();
    serving = true;
    closers.add(() => (serving = false));
    return {
      proxyUrl: proxy.url,
      adminUrl,
      store: core.store,
      catalogs: core.catalogs,
      upstreamHints: () => upstreamHints(core),
      close: () => closers.close(),
    };
  });
}

async function seed(store: Store, path: string, log: Logger): Promise<void> {
  const report = await seedStore(store, path).catch((error: unknown) => {
    throw settingError('seed', messageOf(error), error);
  });
  if (!report) return;
  log.info({ loaded: summaryLines(report) }, 'The new store was seeded');
  for (const warning of report.warnings) log.warn(warning);
}

function openAudit({ config, log }: Core): AuditLog {
  try {
    return new AuditLog(openAuditFile(config.auditFile, log));
  } catch (error) {
    throw settingError('auditFile', messageOf(error), error);
  }
}

function warnOfRisks({ config, log, upstream }: Core): void {
  if (config.reportOnly) {
    log.warn('REPORT-ONLY MODE: no rule is enforced, and every layer is served in full to everyone');
  }
  if (upstream.pool.urls.length === 0) {
    log.warn(
      `There is no upstream yet: give --upstream, set FENCELINE_UPSTREAM, or store an instance named ${config.instance}`,
    );
  }
}
