import { brokenAnswer } from './stream.js';

/** A member of an object: `"key":value`, by its offsets. */
export interface JsonMember {
  /** As written, without the quotes. */
  readonly key: string;
  readonly start: number;
  readonly valueStart: number;
  readonly end: number;
}

const [quote, backslash, lessThan] = [0x22, 0x5c, 0x3c];
const [comma, colon, space] = [0x2c, 0x3a, 0x20];
const [openBrace, closeBrace, openBracket, closeBracket] = [0x7b, 0x7d, 0x5b, 0x5d];

// Values are located and copied, never parsed and printed, so that 64-bit numbers keep their digits.

/** The end of the value that starts at `start`; -1 if it is not whole yet. */
export function endOfValue(bytes: string, start: number): number {
  let depth = 0;
  for (let at = start; at < bytes.length; at++) {
    const code = bytes.charCodeAt(at);
    if (code === quote) {
      at = endOfString(bytes, at) - 1;
      if (at < 0) return -1;
      if (depth === 0) return at + 1;
    } else if (code === openBrace || code === openBracket) {
      depth += 1;
    } else if (code === closeBrace || code === closeBracket) {
      if (depth === 0) return at;
      if (--depth === 0) return at + 1;
    } else if (code === comma) {
      if (depth === 0) return at;
    } else if (code === lessThan) {
      throw brokenAnswer('an exception interrupts the JSON', bytes);
    }
  }
  return -1;
}

/** The members of the whole object that starts at `start`. */
export function membersOf(bytes: string, start = 0): JsonMember[] {
  const members: JsonMember[] = [];
  let at = skipSpace(bytes, start + 1);
  while (bytes.charCodeAt(at) === quote) {
    const keyEnd = endOfString(bytes, at);
    const valueStart = skipSpace(bytes, skipSpace(bytes, keyEnd) + 1);
    const end = keyEnd === -1 ? -1 : endOfValue(bytes, valueStart);
    if (end === -1) break;
    members.push({ key: bytes.slice(at + 1, keyEnd - 1), start: at, valueStart, end });
    at = skipSpace(bytes, end);
    if (bytes.charCodeAt(at) === comma) at = skipSpace(bytes, at + 1);
  }
  if (bytes.charCodeAt(start) !== openBrace || bytes.charCodeAt(at) !== closeBrace) {
    throw brokenAnswer('the JSON is malformed', bytes);
  }
  return members;
}

export function skipSpace(bytes: string, from: number): number {
  let at = from;
  while (bytes.charCodeAt(at) <= space) at += 1;
  return at;
}

/** What follows a string is checked too: an exception that starts inside one gives itself away there. */
function endOfString(bytes: string, start: number): number {
  let at = bytes.indexOf('"', start + 1);
  while (at !== -1 && isEscaped(bytes, at)) at = bytes.indexOf('"', at + 1);
  if (at === -1 || at + 1 === bytes.length) return -1;
  const next = bytes.charCodeAt(at + 1);
  if (next === comma || next === colon || next === closeBrace || next === closeBracket || next <= space) {
    return at + 1;
  }
  throw brokenAnswer('an exception interrupts a string', bytes);
}

function isEscaped(bytes: string, at: number): boolean {
  let before = at;
  while (bytes.charCodeAt(before - 1) === backslash) before -= 1;
  return (at - before) % 2 === 1;
}
