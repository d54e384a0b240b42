import { printable } from '../text/printable.js';

interface LoggedError {
  readonly type?: string;
  readonly message?: string;
  readonly stack?: string;
  readonly cause?: LoggedError | string;
}

interface LogLine {
  readonly time: string;
  readonly level: string;
  readonly msg?: string;
  readonly err?: LoggedError | string;
  readonly [field: string]: unknown;
}

const shownFrames = 5;

/** A JSON log line for a person to read. Only its first line starts at the margin, so no text can pass for another entry. */
export function readableLine(json: string): string {
  const {
    time,
    level,
    msg = '',
    err,
    pid: _pid,
    hostname: _hostname,
    ...fields
  } = JSON.parse(json) as LogLine;
  const clock = new Date(time).toTimeString().slice(0, 8);
  const details = Object.entries(fields).map(([name, value]) => `  ${name}=${readableValue(value)}`);
  const head = `${clock} ${level.toUpperCase().padEnd(5)} ${msg}${details.join('')}`;
  return `${[head, ...errorLines(err)].map(printable).join('\n    ')}\n`;
}

function readableValue(value: unknown): string {
  return typeof value === 'string' && /^[^\s"]+$/.test(value) ? value : JSON.stringify(value);
}

function errorLines(error: LoggedError | string | undefined): string[] {
  if (error === undefined) return [];
  if (typeof error === 'string') return [error];
  const { type, message = '', stack = '', cause } = error;
  const summary = `${type}: ${message}`;
  // These two are no bugs, so their stacks tell nothing. The first one's message repeats its cause.
  if (type === 'UpstreamError') return [summary];
  if (type === 'Refusal') return [summary, ...errorLines(cause)];
  const frames = stack.split('\n').slice(message.split('\n').length).slice(0, shownFrames);
  return [summary, ...frames.map((frame) => `  ${frame.trim()}`), ...errorLines(cause)];
}
