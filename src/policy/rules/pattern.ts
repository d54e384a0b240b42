import { type Bits, parseNetwork } from '../address.js';
import { isDay } from '../day.js';
import type { RuleMatch } from '../model.js';
import { hashOf } from './hash.js';

type NamedField = 'userName' | 'instance' | 'service' | 'request' | 'subfield' | 'workspace' | 'layer';

/** The match fields that are the same for all of a caller's roles and on every day. */
export interface Scope extends Readonly<Record<NamedField, string | undefined>> {
  readonly network: Bits | undefined;
}

/** A rule's match fields in the form in which they compare. */
export interface Pattern extends Scope {
  readonly roleName: string | undefined;
  readonly validAfter: string | undefined;
  readonly validBefore: string | undefined;
  /** An address range or a date could not be read. It is left out, so the rule matches more and must deny. */
  readonly unreadable: boolean;
}

export function patternOf(match: RuleMatch): Pattern {
  const network = match.addressRange ? parseNetwork(match.addressRange) : undefined;
  const validAfter = match.validAfter && isDay(match.validAfter) ? match.validAfter : undefined;
  const validBefore = match.validBefore && isDay(match.validBefore) ? match.validBefore : undefined;
  return {
    userName: match.userName,
    roleName: match.roleName,
    instance: match.instance,
    service: match.service?.toUpperCase(),
    request: match.request?.toUpperCase(),
    subfield: match.subfield?.toUpperCase(),
    workspace: match.workspace,
    layer: match.layer,
    network,
    validAfter,
    validBefore,
    unreadable:
      (match.addressRange !== undefined && !network) ||
      validAfter !== match.validAfter ||
      validBefore !== match.validBefore,
  };
}

export function isSameScope(a: Scope, b: Scope): boolean {
  return (
    a.layer === b.layer &&
    a.workspace === b.workspace &&
    a.userName === b.userName &&
    a.instance === b.instance &&
    a.service === b.service &&
    a.request === b.request &&
    a.subfield === b.subfield &&
    a.network === b.network
  );
}

export function isSamePattern(a: Pattern, b: Pattern): boolean {
  return (
    isSameScope(a, b) &&
    a.roleName === b.roleName &&
    a.validAfter === b.validAfter &&
    a.validBefore === b.validBefore
  );
}

export function scopeHash({
  userName,
  instance,
  service,
  request,
  subfield,
  workspace,
  layer,
  network,
}: Scope): number {
  return [userName, instance, service, request, subfield, workspace, layer, network].reduce(hashOf, 0);
}

export function patternHash(pattern: Pattern): number {
  return [pattern.roleName, pattern.validAfter, pattern.validBefore].reduce(hashOf, scopeHash(pattern));
}

export function holdsOn({ validAfter, validBefore }: Pattern, day: string): boolean {
  return (validAfter === undefined || validAfter < day) && (validBefore === undefined || day < validBefore);
}
