import { remember } from '../../util/maps.js';
import type { AclRule } from '../model.js';
import type { Subject } from '../subject.js';
import { splitRoles } from './keys.js';

/** One of GeoServer's rules, ready to be asked. */
export interface AclGrant {
  readonly rule: AclRule;
  readonly roles: ReadonlySet<string>;
}

/** What GeoServer's rules say to one question. */
export interface AclAnswer {
  readonly allowed: boolean;
  /** Absent when no rule decided. */
  readonly rule?: AclRule;
}

export const allowedByDefault: AclAnswer = { allowed: true };

export function grantOf(rule: AclRule): AclGrant {
  return { rule, roles: new Set(splitRoles(rule.roles)) };
}

/** One role suffices. An administrator is never asked about. */
export function answerOf({ rule, roles }: AclGrant, subject: Subject): AclAnswer {
  const allowed =
    roles.has('*') || roles.has(subject.implicitRole) || subject.roles.some((role) => roles.has(role));
  return { allowed, rule };
}

/** Prepares a list of rules once, for as long as the list lives. */
export function prepared<T>(prepare: (rules: readonly AclRule[]) => T): (rules: readonly AclRule[]) => T {
  const known = new WeakMap<readonly AclRule[], T>();
  return (rules) => remember(known, rules, () => prepare(rules));
}
