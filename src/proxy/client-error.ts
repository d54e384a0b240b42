import { STATUS_CODES, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { limits } from '../limits.js';

const answers = new Map<string | undefined, readonly [status: number, message: string]>([
  [
    'HPE_HEADER_OVERFLOW',
    [431, `The URL and headers are longer than the limit of ${limits.urlBytes} bytes. Send a POST`],
  ],
  ['ERR_HTTP_REQUEST_TIMEOUT', [408, 'The request did not arrive in time']],
]);

/** Answers what Node's HTTP parser gives up on. Node's own answer has no body, so it names no cause. */
export function answerClientError(
  error: NodeJS.ErrnoException,
  socket: Duplex & { _httpMessage?: ServerResponse | null },
): void {
  const [status, message] = answers.get(error.code) ?? [400, 'The request is not well-formed HTTP'];
  // In the middle of another answer, this one would pass for a part of its body.
  if (socket.writable && !socket._httpMessage?.headersSent) {
    const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain`;
    socket.write(`${head}\r\nContent-Length: ${message.length}\r\n\r\n${message}`);
  }
  socket.destroy();
}
