import { once } from 'node:events';
import { openSync } from 'node:fs';
import { pino, type Logger } from 'pino';
import type { LayerRecord, Outcome, RequestRecord } from './request-record.js';

/** One line of the audit log. */
export interface AuditEntry {
  readonly time: string;
  readonly id: string;
  readonly user: string | null;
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

export interface AuditLog {
  write(entry: AuditEntry): void;
  close(): Promise<void>;
}

const loggedLength = 500;
/** Lines gather for this long, so that a busy proxy makes few writes. */
const flushMs = 50;
/** What may wait for a reader that has stalled. Beyond it, lines are dropped with a warning. */
const backlogBytes = 64 * 1024 * 1024;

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

/** JSON lines, to a file or to standard output. Throws if the file cannot be opened. */
export function openAuditLog(file: string | undefined, log: Logger): AuditLog {
  const fd = file === undefined ? 1 : openSync(file, 'a', 0o640);
  const destination = pino.destination({ fd, sync: false, maxLength: backlogBytes });
  destination.on('error', (err) => log.error({ err }, 'The audit log cannot be written'));
  destination.on('drop', () => log.error('The audit log is not being read, so lines were dropped'));

  let pending = '';
  let timer: NodeJS.Timeout | undefined;
  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    if (pending) destination.write(pending);
    pending = '';
  }

  return {
    write(entry) {
      pending += `${JSON.stringify(entry)}\n`;
      timer ??= setTimeout(flush, flushMs);
    },
    async close() {
      flush();
      const closed = once(destination, 'close');
      destination.end();
      await closed;
    },
  };
}
