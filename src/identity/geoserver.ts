import { z } from 'zod';
import { administratorRole } from '../policy/subject.js';
import { UpstreamError } from '../upstream/model.js';
import type { Upstream } from '../upstream/pool.js';
import { basicAuthorization } from '../util/basic-auth.js';
import type { Login } from './basic.js';
import { LoginError } from './model.js';
import type { Claim } from './principal.js';

const names = z.array(z.string());
const answer = z.object({ roles: names.optional(), groups: names.optional() });

async function isValid({ pool }: Upstream, { user, password }: Login): Promise<boolean> {
  const authorization = basicAuthorization(user, password);
  const response = await pool.send({ path: '/rest/about/version.json' }, { headers: { authorization } });
  response.discard();
  // Only administrators may read this, so 403 too says that the password is right.
  if (response.status === 200 || response.status === 403) return true;
  if (response.status === 401) return false;
  throw new UpstreamError('BAD_ANSWER', `GeoServer answered a login with status ${response.status}`);
}

/** Where something else answers 200 or 403, such as a firewall or an open REST API, any password would pass. */
async function requireChallenge({ pool }: Upstream): Promise<void> {
  const response = await pool.send({ path: '/rest/about/version.json' });
  response.discard();
  if (response.status === 401) return;
  throw new UpstreamError(
    'BAD_ANSWER',
    `/rest/about/version.json gives ${response.status}, not 401, without a login`,
  );
}

async function readNames(
  { pool, authorization }: Upstream,
  list: 'roles' | 'groups',
  path: string,
): Promise<string[]> {
  if (authorization === undefined) {
    throw new Error('Reading roles from GeoServer needs upstreamUser and upstreamPassword');
  }
  const response = await pool.send({ path: `/rest/security/${path}.json` }, { headers: { authorization } });
  if (response.status === 200) return answer.parse(JSON.parse(await response.text()))[list] ?? [];
  response.discard();
  // Users from LDAP and the like are unknown to the default user service.
  if (response.status === 404) return [];
  throw new UpstreamError(
    'BAD_ANSWER',
    `GeoServer answered a request for ${list} with status ${response.status}`,
  );
}

async function readRoles(upstream: Upstream, user: string): Promise<string[]> {
  const name = encodeURIComponent(user);
  const [own, groups] = await Promise.all([
    readNames(upstream, 'roles', `roles/user/${name}`),
    readNames(upstream, 'groups', `usergroup/user/${name}/groups`),
  ]);
  const inherited = await Promise.all(
    groups.map((group) => readNames(upstream, 'roles', `roles/group/${encodeURIComponent(group)}`)),
  );
  const roles = [own, ...inherited].flat();
  return roles.includes('ADMIN') ? [...roles, administratorRole] : roles;
}

/** Asks GeoServer whether the password is right and, with the service account, which roles the user has. */
export async function askGeoServer(upstream: Upstream, login: Login): Promise<Claim | undefined> {
  // GeoServer trims a name, which would give one account many names here, and a way round its disabled flag.
  if (login.password === '' || login.user !== login.user.trim()) return undefined;
  try {
    if (!(await isValid(upstream, login))) return undefined;
    await requireChallenge(upstream);
    return { user: login.user, roles: await readRoles(upstream, login.user) };
  } catch (cause) {
    throw new LoginError(503, 'The login cannot be checked at the moment', { cause });
  }
}
