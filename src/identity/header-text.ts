import { decodeText } from '../text/decode.js';

/** Clients send names and passwords as UTF-8 or as Latin-1, and never say which. Undefined if it is neither. */
export function headerText(bytes: Buffer): string | undefined {
  try {
    return decodeText(bytes, { charset: 'utf-8', fallback: 'latin1' });
  } catch {
    return undefined;
  }
}

/** Whether a name from outside can stand in a log line and in a header to GeoServer. */
export function isPlainName(name: unknown): name is string {
  return typeof name === 'string' && name.trim() !== '' && !/[\p{Control}\p{Surrogate}]/u.test(name);
}
