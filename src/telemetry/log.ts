import { isatty } from 'node:tty';
import { pino, type Level, type Logger } from 'pino';
import { readableLine } from './readable-line.js';

/** Errors of drivers and HTTP clients carry whole requests and connection settings, so only these fields are kept. */
function describeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return typeof error === 'string' ? withoutSecrets(error) : undefined;
  return {
    type: error.name,
    message: withoutSecrets(error.message),
    stack: error.stack && withoutSecrets(error.stack),
    cause: depth < 3 ? describeError(error.cause, depth + 1) : undefined,
  };
}

/** Blanks the password of a URL and the value of an `authkey`. */
export function withoutSecrets(text: string): string {
  return text
    .replace(/(:\/\/[^\s:/@]{0,200}:)[^\s@/]{1,500}@/g, '$1***@')
    .replace(/(authkey=)[^\s&]+/gi, '$1***');
}

export const logsToTerminal = (): boolean => isatty(2);

/**
 * Logs to standard error, which leaves standard output to the audit log and to a command's result. The lines are
 * JSON, unless a terminal shows them.
 */
export function createLog(level: Level | 'silent'): Logger {
  const stderr = pino.destination({ fd: 2, sync: true });
  return pino(
    {
      level,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: {
        err: (error: unknown) => describeError(error),
        req: ({ method, url }: { method?: string; url?: string }) => ({
          method,
          path: url?.split('?', 1)[0],
        }),
      },
    },
    logsToTerminal() ? { write: (json) => void stderr.write(readableLine(json)) } : stderr,
  );
}
