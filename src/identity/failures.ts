import ipaddr from 'ipaddr.js';
import { LRUCache } from 'lru-cache';

/** One try at a password. */
export interface Attempt {
  readonly user: string;
  /** The client's address or, for IPv6, the network in which it can pick any. */
  readonly source: string;
}

/** From this many failures on, a user or a source counts as under attack. */
export const tolerated = 10;
/** Many people may share an address, and each may mistype. */
const toleratedFromSource = 100;
const windowMs = 60_000;

export function attemptOf(user: string, ip = ''): Attempt {
  const address = ipaddr.isValid(ip) ? ipaddr.process(ip) : undefined;
  const source = address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(':') : address?.toString();
  return { user: user.slice(0, 256), source: source ?? '' };
}

/** Counts failed logins until a minute has passed without one. It knows nothing of which users exist. */
export class Failures {
  readonly #counts = new LRUCache<string, number>({ max: 50_000, ttl: windowMs });

  record({ user, source }: Attempt): void {
    for (const key of ['all', `user ${user}`, `source ${source}`, `pair ${source} ${user}`]) {
      this.#counts.set(key, this.#count(key) + 1);
    }
  }

  /** The more there is against an attempt, the later its turn comes. */
  against({ user, source }: Attempt): number {
    return this.#count(`user ${user}`) + this.#count(`source ${source}`);
  }

  isExcessive({ user, source }: Attempt): boolean {
    return (
      this.#count(`pair ${source} ${user}`) > tolerated ||
      this.#count(`source ${source}`) > toleratedFromSource
    );
  }

  forgive({ user, source }: Attempt): void {
    this.#counts.delete(`pair ${source} ${user}`);
  }

  get areFrequent(): boolean {
    return this.#count('all') >= tolerated;
  }

  #count(key: string): number {
    return this.#counts.get(key) ?? 0;
  }
}
