import type { Bits } from '../address.js';
import { assign, count, forEachValue, type IntMap, lookUp } from './int-map.js';
import { type NamedField, namedFields, type Pattern } from './pattern.js';

/** The values that each field of a pattern may have. A pattern that leaves a field unset fits any. */
export interface Probe extends Readonly<Record<NamedField, readonly string[]>> {
  readonly address: Bits | undefined;
}

interface Indexed {
  readonly id: number;
  readonly pattern: Pattern;
}

/** Which fields a pattern sets, and the length of its network. */
interface Shape {
  readonly fields: readonly NamedField[];
  readonly networkLength: number;
  readonly patterns: number;
}

/**
 * Finds the patterns that fit a request. They are filed under a hash of the values that they set,
 * so a search makes one look-up for each shape in use, however many patterns there are. Dates are
 * left to the caller. Immutable.
 */
export class MatchIndex<T extends Indexed> {
  constructor(
    private readonly shapes?: IntMap<Shape>,
    /** By hash, then by id. */
    private readonly buckets?: IntMap<IntMap<T>>,
    /** How many patterns name each user and each network, by hash. */
    private readonly mentions?: IntMap<number>,
  ) {}

  add(item: T): MatchIndex<T> {
    return this.change(item, 1);
  }

  remove(item: T): MatchIndex<T> {
    return this.change(item, -1);
  }

  /** In no particular order. */
  find(probe: Probe): T[] {
    const found: T[] = [];
    forEachValue(this.shapes, (shape) => {
      if (shape.networkLength > (probe.address?.length ?? 0)) return;
      const network = shape.networkLength > 0 ? probe.address?.slice(0, shape.networkLength) : undefined;
      this.search(probe, { shape, network, values: [], found }, hashOf(0, network));
    });
    return found;
  }

  /** Never false for a user that some pattern names. */
  mayName(user: string): boolean {
    return lookUp(this.mentions, hashOf(0, user)) !== undefined;
  }

  /** The leading bits that decide which networks hold the address; `''` if none does. */
  significantBits(address: Bits): Bits {
    let longest = '';
    forEachValue(this.shapes, ({ networkLength }) => {
      if (networkLength <= longest.length) return;
      const network = address.slice(0, networkLength);
      if (lookUp(this.mentions, hashOf(1, network)) !== undefined) longest = network;
    });
    return longest;
  }

  /** Tries each of the probe's values for the next field of the shape. */
  private search(probe: Probe, search: Search<T>, hash: number): void {
    const { shape, values } = search;
    const field = shape.fields[values.length];
    if (field === undefined) {
      const bucket = lookUp(this.buckets, hash);
      if (bucket) forEachValue(bucket, (item) => collect(item, search));
      return;
    }
    for (const value of probe[field]) {
      values.push(value);
      this.search(probe, search, hashOf(hash, value));
      values.pop();
    }
  }

  private change(item: T, by: 1 | -1): MatchIndex<T> {
    const { userName, network } = item.pattern;
    const fields = namedFields.filter((field) => item.pattern[field] !== undefined);
    const networkLength = network?.length ?? 0;
    const shapeKey = fields.reduce(
      (key, field) => key | (1 << namedFields.indexOf(field)),
      networkLength << 8,
    );
    const patterns = (lookUp(this.shapes, shapeKey)?.patterns ?? 0) + by;
    const hash = patternHash(item.pattern);
    const bucket = assign(lookUp(this.buckets, hash), item.id, by > 0 ? item : undefined);
    let { mentions } = this;
    if (userName !== undefined) mentions = count(mentions, hashOf(0, userName), by);
    if (network !== undefined) mentions = count(mentions, hashOf(1, network), by);
    return new MatchIndex(
      assign(this.shapes, shapeKey, patterns > 0 ? { fields, networkLength, patterns } : undefined),
      assign(this.buckets, hash, bucket),
      mentions,
    );
  }
}

interface Search<T> {
  readonly shape: Shape;
  readonly network: Bits | undefined;
  readonly values: string[];
  readonly found: T[];
}

/** Hashes collide, so take only what has the very shape and values that were searched for. */
function collect<T extends Indexed>(item: T, { shape, network, values, found }: Search<T>): void {
  let next = 0;
  for (const field of namedFields) {
    if (item.pattern[field] !== (shape.fields[next] === field ? values[next++] : undefined)) return;
  }
  if (item.pattern.network === network) found.push(item);
}

export function patternHash(pattern: Pattern): number {
  return namedFields.reduce((hash, field) => hashOf(hash, pattern[field]), hashOf(0, pattern.network));
}

/** Extends a hash by a text: FNV-1a, folded to 30 bits so that it stays a small integer. */
export function hashOf(seed: number, text: string | undefined): number {
  if (text === undefined) return seed;
  let hash = seed ^ 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}
