import type { Logger } from 'pino';
import type { Config } from '../config/settings.js';
import { auditEntry, type AuditLog } from './audit.js';
import { denialOf, type Denial } from './denials.js';
import { Metrics, type Readings } from './metrics.js';
import type { RequestRecord } from './request-record.js';

export interface TelemetryOptions {
  readonly config: Pick<Config, 'reportOnly'>;
  readonly audit?: AuditLog;
  readonly log: Logger;
  readonly read: () => Readings;
  readonly onDenial: (denial: Denial) => void;
}

/** Tells the audit log, the metrics and the list of denials about each finished request. */
export class Telemetry {
  readonly metrics: Metrics;

  constructor(private readonly options: TelemetryOptions) {
    this.metrics = new Metrics(options.read);
  }

  finish(record: RequestRecord, status: number): void {
    const { config, log, audit, onDenial } = this.options;
    const entry = auditEntry(record, record.outcome(config.reportOnly), status);
    audit?.write(entry);
    this.metrics.count(entry);
    if (entry.decision === 'deny' || entry.decision === 'would-deny') onDenial(denialOf(entry, record));
    if (entry.decision === 'would-deny' || entry.decision === 'would-limit') {
      const { id, user, layers } = entry;
      log.warn(
        { id, user, layers },
        `REPORT-ONLY: served in full what the rules ${entry.decision.replace('-', ' ')}`,
      );
    }
  }
}
