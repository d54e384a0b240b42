import type { Bits } from '../address.js';
import { type Bucket, fileIn, type Filing, itemsOf } from './bucket.js';
import { hashOf } from './hash.js';
import { type IntMap, lookUp, valuesOf } from './int-map.js';
import { isSameScope, type Pattern, type Scope, scopeHash } from './pattern.js';

/** What is asked. A pattern fits if each field that it sets is equal to the probe's, or is among them. */
export interface Probe extends Partial<Omit<Scope, 'service' | 'network'>> {
  readonly roles: readonly string[];
  readonly services: readonly string[];
  /** An address, or a network: a pattern fits if its own network holds it. */
  readonly address?: Bits;
}

interface Indexed {
  readonly id: number;
  readonly pattern: Pattern;
}

/** Which fields some patterns set, the role apart. */
interface Shape {
  readonly example: Scope;
  readonly patterns: number;
}

/**
 * Finds the patterns that fit a request. They are filed under a hash of the values that they set, so
 * a search makes one look-up for each shape in use, however many patterns there are. Dates are left
 * to the caller. Immutable.
 */
export class MatchIndex<T extends Indexed> {
  private shapeList?: readonly Shape[];

  constructor(
    private readonly shapes?: IntMap<Shape>,
    /** By the hash of the scope, then by that of the role, so that one look-up serves all of a caller's roles. */
    private readonly buckets?: IntMap<IntMap<Bucket<T>>>,
    /** How many patterns name each user and each network, by hash. */
    private readonly mentions?: IntMap<number>,
  ) {}

  /** In no particular order. */
  find(probe: Probe): T[] {
    const found: T[] = [];
    for (const { example } of this.allShapes) {
      for (const service of example.service === undefined ? [undefined] : probe.services) {
        const scope = scopeLike(example, probe, service);
        const byRole = scope && lookUp(this.buckets, scopeHash(scope));
        if (!byRole) continue;
        collect(byRole, scope, undefined, found);
        for (const role of probe.roles) collect(byRole, scope, role, found);
      }
    }
    return found;
  }

  /** Never false for a user that some pattern names. */
  mayName(user: string): boolean {
    return lookUp(this.mentions, hashOf(0, user)) !== undefined;
  }

  /** The leading bits that decide which networks hold the address; `''` if none does. */
  significantBits(address: Bits): Bits {
    let longest = '';
    for (const { example } of this.allShapes) {
      const network = address.slice(0, example.network?.length ?? 0);
      if (network.length > longest.length && lookUp(this.mentions, hashOf(0, network))) longest = network;
    }
    return longest;
  }

  /** The index with the item, or without it. */
  file(item: T, filing: Filing): MatchIndex<T> {
    const { assign } = filing;
    const { pattern } = item;
    const by = filing.present ? 1 : -1;
    const shapeKey = shapeKeyOf(pattern);
    const patterns = (lookUp(this.shapes, shapeKey)?.patterns ?? 0) + by;
    const shapes = assign(this.shapes, shapeKey, patterns > 0 ? { example: pattern, patterns } : undefined);

    const [hash, roleHash] = [scopeHash(pattern), hashOf(0, pattern.roleName)];
    const byRole = lookUp(this.buckets, hash);
    const bucket = fileIn(lookUp(byRole, roleHash), item, filing);
    const buckets = assign(this.buckets, hash, assign(byRole, roleHash, bucket));

    let { mentions } = this;
    for (const text of [pattern.userName, pattern.network]) {
      if (text === undefined) continue;
      const key = hashOf(0, text);
      mentions = assign(mentions, key, (lookUp(mentions, key) ?? 0) + by || undefined);
    }
    return new MatchIndex(shapes, buckets, mentions);
  }

  private get allShapes(): readonly Shape[] {
    return (this.shapeList ??= valuesOf(this.shapes));
  }
}

function shapeKeyOf({
  userName,
  instance,
  service,
  request,
  subfield,
  workspace,
  layer,
  network,
}: Scope): number {
  return [userName, instance, service, request, subfield, workspace, layer].reduce(
    (key, value) => key * 2 + Number(value !== undefined),
    network?.length ?? 0,
  );
}

/** The probe's values of the fields that the example sets; nothing if the probe lacks one of them. */
function scopeLike(example: Scope, probe: Probe, service: string | undefined): Scope | undefined {
  const scope = {
    userName: example.userName === undefined ? undefined : probe.userName,
    instance: example.instance === undefined ? undefined : probe.instance,
    service,
    request: example.request === undefined ? undefined : probe.request,
    subfield: example.subfield === undefined ? undefined : probe.subfield,
    workspace: example.workspace === undefined ? undefined : probe.workspace,
    layer: example.layer === undefined ? undefined : probe.layer,
    network: example.network === undefined ? undefined : probe.address?.slice(0, example.network.length),
  };
  return shapeKeyOf(scope) === shapeKeyOf(example) ? scope : undefined;
}

/** Hashes collide, so it takes only what has the very values that were searched for. */
function collect<T extends Indexed>(
  byRole: IntMap<Bucket<T>>,
  scope: Scope,
  role: string | undefined,
  found: T[],
): void {
  const bucket = lookUp(byRole, hashOf(0, role));
  if (!bucket) return;
  for (const item of itemsOf<T>(bucket)) {
    if (item.pattern.roleName === role && isSameScope(item.pattern, scope)) found.push(item);
  }
}
