import { administratorRole } from '../policy/subject.js';
import type { Directory, User } from '../store/model.js';
import { anonymous, type Principal } from './model.js';

/** Who somebody is according to GeoServer, a token, a gateway or a key. */
export interface Claim {
  readonly user: string;
  readonly roles: readonly string[];
}

function rolesOf({ groups }: Directory, user: User | undefined, claimed: readonly string[]): string[] {
  const roles = new Set(claimed.filter((role) => groups.byName(role)?.enabled !== false));
  for (const id of user?.groupIds ?? []) {
    const group = groups.byId(id);
    if (group?.enabled) roles.add(group.name);
  }
  return [...roles];
}

/** A stored user: anonymous if disabled, and without disabled groups. */
export function principalOf(
  directory: Directory,
  user: User,
  method: Principal['method'] = 'basic',
  extraRoles: readonly string[] = [],
): Principal {
  if (!user.enabled) return anonymous;
  const roles = rolesOf(directory, user, user.admin ? [...extraRoles, administratorRole] : extraRoles);
  return { user: user.name, roles, method };
}

/**
 * A stored user of the same name adds its groups and its disabled flag. It does not add its admin flag:
 * at many providers anybody can sign up as "admin".
 */
export function principalOfClaim(directory: Directory, claim: Claim, method: Principal['method']): Principal {
  const user = directory.users.byName(claim.user);
  if (user?.enabled === false) return anonymous;
  return { user: claim.user, roles: rolesOf(directory, user, claim.roles), method };
}
