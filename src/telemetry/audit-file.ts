import { once } from 'node:events';
import { openSync } from 'node:fs';
import { isatty } from 'node:tty';
import { pino, type Logger } from 'pino';
import { printable } from '../text/printable.js';
import type { AuditSink } from './audit.js';

/** What may wait for a reader that has stalled. Beyond it, lines are dropped with a warning. */
const backlogBytes = 64 * 1024 * 1024;

/** Appends to a file, or else to standard output. Throws if the file cannot be opened. */
export function openAuditFile(file: string | undefined, log: Logger): AuditSink {
  const fd = file === undefined ? 1 : openSync(file, 'a', 0o640);
  const destination = pino.destination({ fd, sync: false, maxLength: backlogBytes });
  destination.on('error', (err) => log.error({ err }, 'The audit log cannot be written'));
  destination.on('drop', () => log.error('The audit log is not being read, so lines were dropped'));
  // JSON leaves some characters as they are that a terminal obeys.
  const isTerminal = isatty(fd);
  return {
    write: (lines) => void destination.write(isTerminal ? lines.replace(/[^\n]+/g, printable) : lines),
    close() {
      // An error has been logged, and must not keep the rest from closing.
      const closed = once(destination, 'close').catch(() => undefined);
      destination.end();
      return closed;
    },
  };
}
