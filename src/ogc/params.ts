import { isUtf8 } from 'node:buffer';
import { limits } from '../limits.js';
import { invalidParameter, missingParameter, Refusal } from './refusal.js';

/** Their own parsers bound these, by tokens, elements and vertices. */
const holdsGeometry = new Set(['CQL_FILTER', 'FILTER', 'SLD_BODY', 'CLIP', 'DATAINPUTS']);

/** Key-value pairs, read as GeoServer reads them: keys ignore case, and values are trimmed. */
export class Params {
  private constructor(private readonly values: ReadonlyMap<string, readonly string[]>) {}

  /** Reads query strings and form bodies into one set. */
  static parse(...encoded: string[]): Params {
    const pairs: [string, string][] = [];
    for (const text of encoded) {
      const parts = text.split('&', limits.parameters + 1);
      if (parts.length > limits.parameters) {
        throw new Refusal(
          'TOO_LARGE',
          `The request has more parameters than the limit of ${limits.parameters}`,
        );
      }
      for (const part of parts) {
        const equals = part.indexOf('=');
        if (equals > 0) pairs.push([decode(part.slice(0, equals)), decode(part.slice(equals + 1))]);
      }
    }
    return Params.of(pairs);
  }

  static of(pairs: Iterable<readonly [string, string | undefined]>): Params {
    const values = new Map<string, string[]>();
    for (const [key, value] of pairs) {
      // Unicode case folding would turn `layerſ` into LAYERS, so such a key stays unknown and is dropped.
      if (value === undefined || /[^\x20-\x7e]/.test(key)) continue;
      const name = key.trim().toUpperCase();
      if (value.length > limits.parameterLength && !holdsGeometry.has(name)) throw tooLong(name);
      const known = values.get(name);
      if (!known) values.set(name, [value.trim()]);
      else if (!known.includes(value.trim())) known.push(value.trim());
    }
    return new Params(values);
  }

  /** The value of an upper-case key; `undefined` if absent or empty. Conflicting values are refused. */
  get(name: string): string | undefined {
    const values = this.values.get(name);
    if (!values) return undefined;
    // Clients append SERVICE and REQUEST to URLs that have them already, in their own letter case.
    const repeats =
      /^(SERVICE|REQUEST)$/.test(name) && new Set(values.map((v) => v.toUpperCase())).size === 1;
    if (values.length > 1 && !repeats) {
      throw invalidParameter(name, 'it is given twice, with different values');
    }
    return values[0] || undefined;
  }

  require(name: string): string {
    const value = this.get(name);
    if (value === undefined) throw missingParameter(name);
    return value;
  }

  integer(name: string, minimum = 0): number | undefined {
    const text = this.get(name);
    if (text === undefined) return undefined;
    const value = /^[+-]?\d{1,15}$/.test(text) ? Number(text) : NaN;
    if (!(value >= minimum)) throw invalidParameter(name, `expected a whole number, ${minimum} or more`);
    return value;
  }

  /** A value that holds for several layers is checked and sent once for each, so it counts that often. */
  checkShared(name: string, layers: number): void {
    const length = this.get(name)?.length ?? 0;
    if (layers > 1 && length * layers > limits.parameterLength) {
      throw tooLong(name, `, repeated for ${layers} layers,`);
    }
  }

  /** Every distinct value of a key that may repeat. Never throws. */
  all(name: string): readonly string[] {
    return this.values.get(name) ?? [];
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  *entries(): Generator<[string, string]> {
    for (const [name, values] of this.values) for (const value of values) yield [name, value];
  }

  /** The given keys that have a value, ready for an upstream request or a link. */
  pick(names: readonly string[]): Record<string, string> {
    const picked: Record<string, string> = {};
    for (const name of names) {
      const value = this.get(name);
      if (value !== undefined) picked[name] = value;
    }
    return picked;
  }

  /** A copy with some upper-case keys replaced, or removed where the value is `undefined`. */
  with(changes: Readonly<Record<string, string | undefined>>): Params {
    const kept = [...this.entries()].filter(([name]) => !Object.hasOwn(changes, name));
    return Params.of([...kept, ...Object.entries(changes)]);
  }
}

function tooLong(name: string, how = ''): Refusal {
  const locator = name.slice(0, 40);
  return new Refusal(
    'TOO_LARGE',
    `${locator}${how} is longer than the limit of ${limits.parameterLength} characters`,
    { locator },
  );
}

function decode(text: string): string {
  // Each match of `replaceAll` takes far more memory than its text.
  if (text.length > limits.urlBytes) return decodeBytes(Buffer.from(text));
  const spaced = text.includes('+') ? text.replaceAll('+', ' ') : text;
  if (!spaced.includes('%')) return spaced;
  try {
    return decodeURIComponent(spaced);
  } catch {
    // People type `LIKE 'a%'` into address bars, and old clients send Latin-1.
    return decodeBytes(Buffer.from(text));
  }
}

/** Reads each run of escapes as UTF-8, or else as Latin-1. In place, because a body may hold millions of runs. */
function decodeBytes(bytes: Buffer): string {
  let [at, end] = [0, 0];
  while (at < bytes.length) {
    const start = end;
    for (let byte = escapeAt(bytes, at); byte >= 0; byte = escapeAt(bytes, (at += 3))) bytes[end++] = byte;
    if (end === start) {
      const byte = bytes[at++] ?? 0;
      bytes[end++] = byte === plus ? space : byte;
    } else if ((end - start > 1 || bytes.readUInt8(start) > 0x7f) && !isUtf8(bytes.subarray(start, end))) {
      end = start + bytes.write(bytes.toString('latin1', start, end), start);
    }
  }
  return bytes.toString('utf8', 0, end);
}

const [space, percentSign, plus] = [0x20, 0x25, 0x2b];

/** The byte that `%XX` stands for, or -1. */
function escapeAt(bytes: Buffer, at: number): number {
  const digits = bytes[at] === percentSign ? String.fromCharCode(bytes[at + 1] ?? 0, bytes[at + 2] ?? 0) : '';
  return digits && /^[\da-f]{2}$/i.test(digits) ? parseInt(digits, 16) : -1;
}
