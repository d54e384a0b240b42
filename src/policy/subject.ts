import { type Bits, parseAddress } from './address.js';
import type { Caller } from './model.js';

export const administratorRole = 'ROLE_ADMINISTRATOR';
export const authenticatedRole = 'ROLE_AUTHENTICATED';
export const anonymousRole = 'ROLE_ANONYMOUS';
const defaultInstance = 'default-gs';

/** A caller, prepared for matching. */
export interface Subject {
  readonly user: string | undefined;
  /** Sorted and distinct. Each has a walk of its own. */
  readonly roles: readonly string[];
  /** Follows from having a name or not. It matches inside every walk and opens none. */
  readonly implicitRole: typeof authenticatedRole | typeof anonymousRole;
  readonly isAdministrator: boolean;
  readonly instance: string;
  /** `undefined` when unknown; `null` when malformed, which matches no rule at all. */
  readonly address: Bits | undefined | null;
  readonly date: string;
}

export function subjectOf({ user, roles, instance, ip, date }: Caller): Subject {
  return {
    user: user || undefined,
    roles: [...new Set(roles)].filter((role) => role !== '' && !isImplicitRole(role)).sort(),
    implicitRole: user ? authenticatedRole : anonymousRole,
    isAdministrator: hasAdministratorRole(roles),
    instance: instance || defaultInstance,
    address: ip ? (parseAddress(ip) ?? null) : undefined,
    date,
  };
}

export function isImplicitRole(role: string | undefined): boolean {
  return role === authenticatedRole || role === anonymousRole;
}

export function hasAdministratorRole(roles: readonly string[]): boolean {
  return roles.includes(administratorRole);
}
