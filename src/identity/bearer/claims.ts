import { isPlainName } from '../header-text.js';
import { LoginError } from '../model.js';
import type { Claim } from '../principal.js';

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** Follows a dotted path. A key may hold dots itself, as in `https://example.org/roles` or a client called `maps.web`. */
function valueAt(value: unknown, path: string): unknown {
  if (!isObject(value)) return undefined;
  if (Object.hasOwn(value, path)) return value[path];
  for (let dot = path.indexOf('.'); dot !== -1; dot = path.indexOf('.', dot + 1)) {
    const key = path.slice(0, dot);
    const found = Object.hasOwn(value, key) ? valueAt(value[key], path.slice(dot + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

function rolesIn(value: unknown): string[] {
  if (typeof value === 'string') {
    return value
      .split(value.includes(',') ? ',' : ' ')
      .map((role) => role.trim())
      .filter(isPlainName);
  }
  // Some providers write roles as the keys of an object.
  return (Array.isArray(value) ? value : Object.keys(isObject(value) ? value : {})).filter(isPlainName);
}

/** The user is the first of `userPaths` that the token has. The roles are those at all of `rolePaths`. */
export function claimOf(payload: object, userPaths: readonly string[], rolePaths: readonly string[]): Claim {
  const user = userPaths
    .map((path) => valueAt(payload, path))
    .map((value) => (typeof value === 'number' ? String(value) : value))
    .find(isPlainName);
  if (user === undefined) throw new LoginError(401, `The token names no user in ${userPaths.join(' or ')}`);
  return { user, roles: rolePaths.flatMap((path) => rolesIn(valueAt(payload, path))) };
}
