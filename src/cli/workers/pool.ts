import cluster, { type Worker } from 'node:cluster';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { AggregatorRegistry } from 'prom-client';
import { ConfigError } from '../../config/load.js';
import type { AuditSink } from '../../telemetry/audit.js';
import type { RecentDenials } from '../../telemetry/denials.js';
import type { Core } from '../core.js';
import { Channel, refreshCore, type Ask, type Refreshable } from './channel.js';

export interface RunningWorkers {
  readonly url: string;
  readonly metrics: { metrics(): Promise<string> };
}

const restartDelay = 1_000;

/** The processes that serve the proxy port, as the primary process sees them. */
export class WorkerPool {
  private readonly channels = new Map<Worker, Channel>();
  private closing = false;

  constructor(
    private readonly core: Core,
    private readonly denials: RecentDenials,
    private readonly audit?: AuditSink,
  ) {}

  async start(): Promise<RunningWorkers> {
    const registry = new AggregatorRegistry();
    cluster.setupPrimary({ exec: fileURLToPath(import.meta.resolve('./main.js')), args: [] });
    const [url = ''] = await Promise.all(Array.from({ length: this.core.config.workers }, () => this.fork()));
    return { url, metrics: { metrics: () => registry.clusterMetrics() } };
  }

  refresh(what: Refreshable): Promise<unknown> {
    return Promise.all([...this.channels.values()].map((channel) => channel.ask({ kind: 'refresh', what })));
  }

  async close(): Promise<void> {
    this.closing = true;
    await Promise.all(
      [...this.channels.keys()].map((worker) => {
        worker.process.kill('SIGTERM');
        return once(worker, 'exit');
      }),
    );
  }

  /** Resolves with the URL that the worker listens on. */
  private fork(): Promise<string> {
    const worker = cluster.fork();
    return new Promise((resolve, reject) => {
      let started = false;
      const channel = new Channel(worker, async (ask) => {
        if (ask.kind === 'failed') reject(new ConfigError(ask.message));
        if (ask.kind === 'listening') resolve(ask.url);
        started ||= ask.kind === 'listening';
        return this.answer(ask);
      });
      this.channels.set(worker, channel);
      worker.on('error', reject);
      worker.on('exit', (code, signal) => {
        this.channels.delete(worker);
        reject(new Error(`A worker process ended with ${signal ?? code}`));
        if (started) this.replace(`It ended with ${signal ?? code}`);
      });
    });
  }

  private async answer(ask: Ask): Promise<unknown> {
    if (ask.kind === 'config') return this.core.config;
    if (ask.kind === 'audit') this.audit?.write(ask.lines);
    if (ask.kind === 'denial') this.denials.add(ask.denial);
    if (ask.kind === 'refresh') await Promise.all([refreshCore(this.core, ask.what), this.refresh(ask.what)]);
    return undefined;
  }

  private replace(err: unknown): void {
    if (this.closing) return;
    this.core.log.error({ err }, 'A worker process is down, and will be replaced');
    setTimeout(() => {
      if (!this.closing) this.fork().catch((error: unknown) => this.replace(error));
    }, restartDelay).unref();
  }
}
