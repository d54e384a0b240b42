import type { Who } from '../api/types.js';
import { hrefTo } from '../state/route.js';

export type Identity = Pick<Who, 'user' | 'roles'>;

/** What View as shows. It lives in the address, so that it can be linked to. */
export interface Scene {
  readonly identities: readonly Identity[];
  readonly layer?: string;
  readonly ip?: string;
  readonly date?: string;
}

/** Logged in, and named by no rule: a rule never stores this name. */
const unnamed = '*';

export const anonymous: Identity = {};
export const anyUser: Identity = { user: unnamed, roles: [] };
export const mostPanes = 6;

export function memberOf(role: string): Identity {
  return { user: unnamed, roles: [role] };
}

export function keyOf({ user, roles }: Identity): string {
  return JSON.stringify({ user, roles });
}

export function nameOf({ user, roles = [] }: Identity): string {
  if (user !== unnamed) return user ?? 'Anonymous';
  return roles.length > 0 ? `Member of ${roles.join(' and ')}` : 'Any logged-in user';
}

export function viewAsHref({ identities, layer, ip, date }: Scene): string {
  // An empty `as` tells "nobody" from "not chosen yet".
  return hrefTo('view-as', {
    layer,
    as: identities.length > 0 ? identities.map(keyOf) : '',
    ip: ip || undefined,
    date: date || undefined,
  });
}

export function sceneIn(params: URLSearchParams): Partial<Scene> {
  const [layer, ip, date] = ['layer', 'ip', 'date'].map((name) => params.get(name) ?? undefined);
  const identities = params.has('as')
    ? params.getAll('as').flatMap(parseIdentity).slice(0, mostPanes)
    : undefined;
  return { identities, layer, ip, date };
}

function parseIdentity(text: string): Identity[] {
  try {
    const { user, roles } = JSON.parse(text) as Record<string, unknown>;
    return [
      {
        user: typeof user === 'string' ? user : undefined,
        roles: Array.isArray(roles) ? roles.map(String) : undefined,
      },
    ];
  } catch {
    return [];
  }
}
