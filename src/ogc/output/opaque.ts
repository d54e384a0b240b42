import { brokenAnswer, type Rewriter } from './stream.js';

const exceptionReport = /<(?:ows:|Service)ExceptionReport[ \r\n>]/;

/** Enough to hold back a report's XML declaration and the start of its root. */
export const heldBytes = 128;

export function rejectException(bytes: string): void {
  if (exceptionReport.test(bytes)) throw brokenAnswer('it ends in an exception', bytes);
}

/** Copies a format that the proxy cannot read, and stops at an exception appended to it. */
export const opaqueCopy: Rewriter = {
  take(bytes) {
    rejectException(bytes);
    const taken = Math.max(bytes.length - heldBytes, 0);
    return { output: bytes.slice(0, taken), taken };
  },
  finish: (rest) => rest,
};
