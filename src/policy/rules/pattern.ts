import { type Bits, parseNetwork } from '../address.js';
import { isDay } from '../day.js';
import type { RuleMatch } from '../model.js';

/** The fields that fit by being equal. */
export const namedFields = [
  'userName',
  'roleName',
  'instance',
  'service',
  'request',
  'subfield',
  'workspace',
  'layer',
] as const;

export type NamedField = (typeof namedFields)[number];

/** A rule's match fields in the form in which they compare. */
export interface Pattern extends Readonly<Record<NamedField, string | undefined>> {
  readonly network: Bits | undefined;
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

export function isSamePattern(a: Pattern, b: Pattern): boolean {
  return (
    namedFields.every((field) => a[field] === b[field]) &&
    a.network === b.network &&
    a.validAfter === b.validAfter &&
    a.validBefore === b.validBefore
  );
}

export function holdsOn({ validAfter, validBefore }: Pattern, day: string): boolean {
  return (validAfter === undefined || validAfter < day) && (validBefore === undefined || day < validBefore);
}
