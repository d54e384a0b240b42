import type { Caller } from '../policy/model.js';
import type { LayerRecord, Outcome, RequestRecord } from './request-record.js';

/** One line of the audit log. */
export interface AuditEntry {
  readonly time: string;
  readonly id: string;
  readonly user: string | null;
  /** The administrator who made the request in this user's name, from the console. */
  readonly viewedBy?: string;
  /** The rest of the identity that the administrator chose. */
  readonly viewedAs?: Pick<Caller, 'roles' | 'ip' | 'date'>;
  readonly login?: string;
  readonly ip?: string;
  readonly method: string;
  readonly path: string;
  readonly service?: string;
  readonly request?: string;
  readonly decision: Outcome;
  readonly layers: readonly LayerRecord[];
  readonly revision?: number;
  readonly reason?: string;
  readonly status: number;
  readonly ms: number;
}

/** Takes whole lines. */
export interface AuditSink {
  write(lines: string): void;
  close(): Promise<unknown>;
}

const loggedLength = 500;
/** Lines gather for this long, so that a busy proxy makes few writes. */
const flushMs = 50;

export function auditEntry(record: RequestRecord, decision: Outcome, status: number): AuditEntry {
  return {
    time: record.time.toISOString(),
    id: record.id,
    user: record.principal?.user ?? null,
    login: record.principal?.method,
    ip: record.ip,
    method: record.method,
    path: record.path.slice(0, loggedLength),
    service: record.action?.service,
    request: record.action?.request,
    decision,
    layers: record.layers,
    revision: record.revision,
    reason: record.failure?.reason.slice(0, loggedLength),
    status,
    ms: Math.round((performance.now() - record.startedAt) * 10) / 10,
  };
}

export class AuditLog {
  private pending = '';
  private timer?: NodeJS.Timeout;

  constructor(readonly sink: AuditSink) {}

  write(entry: AuditEntry): void {
    this.pending += `${JSON.stringify(entry)}\n`;
    this.timer ??= setTimeout(() => this.flush(), flushMs);
  }

  async close(): Promise<void> {
    this.flush();
    await this.sink.close();
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.pending) this.sink.write(this.pending);
    this.pending = '';
  }
}
