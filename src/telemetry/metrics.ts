import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { NodeStatus } from '../upstream/pool.js';
import type { AuditEntry } from './audit.js';

/** What the gauges read when they are scraped. */
export interface Readings {
  readonly upstream: { readonly nodes: readonly NodeStatus[]; readonly queued: number };
  readonly revision: number;
  readonly rules: number;
  readonly layers: number;
  readonly databaseUp: boolean;
  readonly reportOnly: boolean;
}

type Sample = readonly [value: number, upstream?: string];

const gauges: readonly (readonly [
  name: string,
  help: string,
  aggregator: 'sum' | 'min',
  read: (readings: Readings) => Sample[],
])[] = [
  [
    'upstream_up',
    'Whether an upstream is in rotation',
    'min',
    (r) => r.upstream.nodes.map((node) => [Number(node.healthy), node.url]),
  ],
  [
    'upstream_active_requests',
    'Requests under way at an upstream',
    'sum',
    (r) => r.upstream.nodes.map((node) => [node.active, node.url]),
  ],
  ['upstream_queued_requests', 'Requests waiting for an upstream', 'sum', (r) => [[r.upstream.queued]]],
  ['policy_revision', 'The revision of the policy in force', 'min', (r) => [[r.revision]]],
  ['policy_rules', 'GeoFence rules in force', 'min', (r) => [[r.rules]]],
  ['catalog_layers', 'Layers that the upstream publishes', 'min', (r) => [[r.layers]]],
  ['database_up', 'Whether the database answers', 'min', (r) => [[Number(r.databaseUp)]]],
  [
    'report_only',
    'Whether report-only mode is on, so that nothing is enforced',
    'min',
    (r) => [[Number(r.reportOnly)]],
  ],
];

let ofProcess: Registry | undefined;

/** Collected once for the process, since the timer and the observer behind them cannot be stopped. */
function processMetrics(): Registry {
  if (!ofProcess) collectDefaultMetrics({ register: (ofProcess = new Registry()) });
  return ofProcess;
}

/** No label takes a value from the client: services and requests are the proxy's own canonical names. */
export class Metrics {
  readonly registry = Registry.merge([processMetrics()]);
  private readonly requests = new Counter({
    name: 'fenceline_requests_total',
    help: 'Requests on the proxy port',
    labelNames: ['service', 'request', 'decision', 'status'],
    registers: [this.registry],
  });
  private readonly durations = new Histogram({
    name: 'fenceline_request_duration_seconds',
    help: 'Time from the request to the end of its answer',
    labelNames: ['service'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60],
    registers: [this.registry],
  });

  constructor(read: () => Readings) {
    for (const [name, help, aggregator, samplesOf] of gauges) {
      new Gauge({
        name: `fenceline_${name}`,
        help,
        aggregator,
        labelNames: ['upstream'],
        registers: [this.registry],
        collect() {
          this.reset();
          for (const [value, upstream] of samplesOf(read())) this.set(upstream ? { upstream } : {}, value);
        },
      });
    }
  }

  count({ service = 'none', request = 'none', decision, status, ms }: AuditEntry): void {
    this.requests.inc({ service, request, decision, status });
    this.durations.observe({ service }, ms / 1000);
  }
}
