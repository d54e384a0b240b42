import type { AuditEntry } from './audit.js';
import type { RequestRecord } from './request-record.js';

/** A refused request, with enough of it to ask for its explanation. */
export interface Denial extends AuditEntry {
  readonly roles: readonly string[];
  /** Path and query, without the `authkey`. */
  readonly url: string;
}

const keptDenials = 200;
const keptUrlLength = 8192;

export function denialOf(entry: AuditEntry, { path, query, principal }: RequestRecord): Denial {
  const params = new URLSearchParams(query.slice(0, keptUrlLength));
  for (const key of [...params.keys()]) if (key.trim().toLowerCase() === 'authkey') params.delete(key);
  const url = params.size > 0 ? `${path}?${params.toString()}` : path;
  return { ...entry, roles: principal?.roles ?? [], url: url.slice(0, keptUrlLength) };
}

/** The latest denials of this proxy, in memory. */
export class RecentDenials {
  private readonly denials: Denial[] = [];

  add(denial: Denial): void {
    if (this.denials.push(denial) > keptDenials) this.denials.shift();
  }

  /** Newest first. */
  list(): Denial[] {
    return this.denials.toReversed();
  }
}
