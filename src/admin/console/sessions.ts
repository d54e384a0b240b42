import { parse, serialize } from 'cookie';
import { LoginError, type Authenticate, type Credentials, type Principal } from '../../identity/model.js';
import { principalOf } from '../../identity/principal.js';
import { hasAdministratorRole } from '../../policy/subject.js';
import { findKey } from '../../store/keys.js';
import type { Key, Store } from '../../store/model.js';
import type { Headers } from '../../upstream/model.js';
import { HttpError } from '../http/errors.js';
import { seal, unseal } from './sealed.js';

const cookieName = 'fenceline_session';
const lifetimeSeconds = 8 * 60 * 60;
/** What the description of a key can hold. */
const longestSealed = 4096;

export function isAdministrator({ user, roles }: Principal): boolean {
  return user !== undefined && hasAdministratorRole(roles);
}

/**
 * With no `Path`, a browser sends the cookie to the folder of the login route alone: to `/api` under any
 * prefix, and never to `/geoserver` on another port of this host.
 */
export function sessionCookie(value: string, secure: boolean): string {
  const maxAge = value ? lifetimeSeconds : 0;
  return serialize(cookieName, value, { httpOnly: true, sameSite: 'strict', secure, maxAge });
}

/**
 * Logins to the console. A session grants nothing by itself: each request looks the user up again. Where
 * GeoServer or a token vouched for the user, that login is checked again. The store holds it encrypted,
 * and only the cookie holds the key.
 */
export class Sessions {
  constructor(
    private readonly store: Store,
    private readonly login: Authenticate,
  ) {}

  /** By the session if there is a live one and no `Authorization`, and otherwise as ever. */
  readonly authenticate: Authenticate = async (credentials) => {
    const session = credentials.headers.authorization ? undefined : this.find(credentials.headers);
    const principal = session && (await this.holderOf(session.key, session.opener, credentials));
    return principal && isAdministrator(principal) ? principal : this.login(credentials);
  };

  /** Returns the user, and the value of the cookie. */
  async open(credentials: Credentials): Promise<{ user: string; cookie?: string }> {
    const principal = await this.login(credentials);
    const { user, method } = principal;
    if (user === undefined) throw new HttpError(401, 'Log in as an administrator');
    if (!isAdministrator(principal)) throw new HttpError(403, 'Only administrators may use the console');
    // A gateway names the user in every request.
    if (method === 'header') return { user };

    const outside = method === 'basic' ? undefined : seal(String(credentials.headers.authorization));
    if (outside && outside.sealed.length > longestSealed) {
      throw new HttpError(400, 'The token is too long for a session');
    }
    const expiresAt = new Date(Date.now() + lifetimeSeconds * 1000).toISOString();
    const { secret } = await this.store.write(user, ({ keys }) =>
      keys.issue({ purpose: 'session', userName: user, roles: [], description: outside?.sealed, expiresAt }),
    );
    return { user, cookie: outside ? `${secret}.${outside.opener}` : secret };
  }

  async close(headers: Headers): Promise<void> {
    const key = this.find(headers)?.key;
    if (key) await this.store.write(key.userName, ({ keys }) => keys.byId(key.id) && keys.revoke(key.id));
  }

  private find(headers: Headers): { key: Key; opener: string } | undefined {
    const [secret, opener = ''] = parse(String(headers.cookie ?? ''))[cookieName]?.split('.') ?? [];
    const key = secret ? findKey(this.store.snapshot, 'session', secret) : undefined;
    return key && { key, opener };
  }

  private async holderOf(key: Key, opener: string, { ip }: Credentials): Promise<Principal | undefined> {
    const { snapshot } = this.store;
    if (key.description === undefined) {
      const user = snapshot.users.byName(key.userName);
      return user && principalOf(snapshot, user, 'session');
    }
    const authorization = unseal(key.description, opener);
    if (authorization === undefined) return undefined;
    try {
      return {
        ...(await this.login({ headers: { authorization }, ip, trustedPeer: false })),
        method: 'session',
      };
    } catch (error) {
      if (error instanceof LoginError && error.status === 401) return undefined;
      throw error;
    }
  }
}
