import { findKey } from '../store/keys.js';
import type { Directory } from '../store/model.js';
import { LoginError, type Principal } from './model.js';
import { principalOf, principalOfClaim } from './principal.js';

/** A key stands for its user, who need not be in the store. */
export function principalOfKey(directory: Directory, secret: string): Principal {
  const key = findKey(directory, 'authkey', secret);
  if (!key) throw new LoginError(401, 'The authkey is unknown, expired or revoked');
  const user = directory.users.byName(key.userName);
  if (user) return principalOf(directory, user, 'authkey', key.roles);
  return principalOfClaim(directory, { user: key.userName, roles: key.roles }, 'authkey');
}
