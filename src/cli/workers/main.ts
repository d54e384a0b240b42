// The entry point of a worker process, which serves the proxy port.
import cluster, { type Worker } from 'node:cluster';
import { AggregatorRegistry } from 'prom-client';
import type { Config } from '../../config/settings.js';
import { AuditLog, type AuditSink } from '../../telemetry/audit.js';
import { createLog } from '../../telemetry/log.js';
import { messageOf } from '../../text/input-error.js';
import { Closers } from '../closers.js';
import { openCore, type Core } from '../core.js';
import { openProxyPort } from '../proxy-port.js';
import { stopSignal } from '../signals.js';
import { listenerPartsOf } from '../listener-parts.js';
import { Channel, refreshCore } from './channel.js';

async function work(worker: Worker): Promise<void> {
  const stopped = stopSignal();
  const closers = new Closers();
  let core: Core | undefined;
  const primary = new Channel(worker, async (ask) => {
    if (core && ask.kind === 'refresh') await refreshCore(core, ask.what);
  });
  try {
    const config = (await primary.ask({ kind: 'config' })) as Config;
    core = closers.keep(await openCore(config, createLog(config.logLevel)));
    const audit = config.audit ? closers.keep(new AuditLog(sinkThrough(primary))) : undefined;
    const parts = listenerPartsOf(core, audit, (what) => primary.ask({ kind: 'refresh', what }));
    const { url, metrics } = await openProxyPort(
      parts,
      closers,
      (denial) => void primary.ask({ kind: 'denial', denial }),
    );
    // Making one registers the listener that answers the primary's scrapes.
    new AggregatorRegistry();
    AggregatorRegistry.setRegistries([metrics]);
    await primary.ask({ kind: 'listening', url });
    await stopped;
  } catch (error) {
    await primary.ask({ kind: 'failed', message: messageOf(error) });
  }
  await closers.close();
  worker.disconnect();
}

/** One process writes for all, because the lines of several would tear in a full pipe. */
function sinkThrough(primary: Channel): AuditSink {
  let delivered = Promise.resolve<unknown>(undefined);
  return {
    write: (lines) => void (delivered = primary.ask({ kind: 'audit', lines })),
    close: () => delivered,
  };
}

if (cluster.worker) await work(cluster.worker);
