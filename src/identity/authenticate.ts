import { settingError } from '../config/load.js';
import type { Config } from '../config/settings.js';
import { administratorRole } from '../policy/subject.js';
import type { Store, StoreLog } from '../store/model.js';
import type { Upstream } from '../upstream/pool.js';
import { principalOfKey } from './authkey.js';
import { BasicLogin, type OtherLogin } from './basic.js';
import { keySourcesOf } from './bearer/sources.js';
import { BearerTokens } from './bearer/tokens.js';
import { readGateway } from './gateway.js';
import { askGeoServer } from './geoserver.js';
import { anonymous, LoginError, type Authenticate, type Principal } from './model.js';
import { principalOfClaim, type Claim } from './principal.js';

export interface IdentityOptions {
  readonly store: Store;
  readonly settings: Config;
  /** For `geoserverLogin`. */
  readonly upstream?: Upstream;
  readonly log?: StoreLog;
}

function checkSettings({ settings, upstream, log }: IdentityOptions): void {
  if (settings.geoserverLogin && upstream?.authorization === undefined) {
    throw settingError(
      'geoserverLogin',
      'reading roles needs upstreamUser and upstreamPassword, or a login on the stored instance',
    );
  }
  if (settings.gatewayUserHeader !== undefined && settings.trustedProxies.length === 0) {
    throw settingError('gatewayUserHeader', "needs trustedProxies, with the gateway's address");
  }
  if (settings.gatewayRolesHeader !== undefined && settings.gatewayUserHeader === undefined) {
    throw settingError('gatewayUserHeader', 'needed together with gatewayRolesHeader');
  }
  if ((settings.oidcIssuer ?? settings.jwtJwksUrl) !== undefined && settings.jwtAudience.length === 0) {
    log?.warn({}, 'jwtAudience is not set, so tokens that the provider made for other applications pass too');
  }
}

/** Gives the administrator's role to whoever holds one that the settings name as such. */
function promoted(claim: Claim, { administratorRoles }: Config): Claim {
  if (!administratorRoles.some((role) => claim.roles.includes(role))) return claim;
  return { ...claim, roles: [...claim.roles, administratorRole] };
}

function geoserverLoginOf({ settings, upstream }: IdentityOptions): OtherLogin | undefined {
  if (!settings.geoserverLogin || !upstream) return undefined;
  return {
    cacheMs: settings.geoserverLoginCache,
    async check(login) {
      const claim = await askGeoServer(upstream, login);
      return claim && promoted(claim, settings);
    },
  };
}

/** The first kind of credentials present decides: a gateway's headers, then `Authorization`, then `authkey`. */
export function createIdentity(options: IdentityOptions): { readonly authenticate: Authenticate } {
  checkSettings(options);
  const { store, settings, log } = options;
  const basic = new BasicLogin(store, geoserverLoginOf(options));
  const sources = keySourcesOf(settings, (err) =>
    log?.warn({ err }, "The identity provider's keys cannot be fetched"),
  );
  const tokens = new BearerTokens(sources, settings);

  const fromClaim = (claim: Claim, method: Principal['method']): Principal =>
    principalOfClaim(store.snapshot, promoted(claim, settings), method);

  function fromAuthorization(header: string, ip?: string): Principal | Promise<Principal> {
    const space = header.indexOf(' ');
    const scheme = header.slice(0, Math.max(space, 0)).toLowerCase();
    const token = header.slice(space + 1).trim();
    if (scheme === 'basic') return basic.authenticate(token, ip);
    if (scheme !== 'bearer' || sources.length === 0) {
      throw new LoginError(401, `Authorization must be Basic${sources.length > 0 ? ' or Bearer' : ''}`);
    }
    const claim = tokens.read(token);
    return claim instanceof Promise
      ? claim.then((read) => fromClaim(read, 'bearer'))
      : fromClaim(claim, 'bearer');
  }

  const authenticate: Authenticate = ({ headers, authkey, ip, trustedPeer }) => {
    if (trustedPeer && settings.gatewayUserHeader !== undefined) {
      const claim = readGateway(headers, settings.gatewayUserHeader, settings.gatewayRolesHeader);
      if (claim) return fromClaim(claim, 'header');
    }
    if (headers.authorization) return fromAuthorization(String(headers.authorization), ip);
    if (!authkey) return anonymous;
    if (settings.authkey) return principalOfKey(store.snapshot, authkey);
    throw new LoginError(401, 'Logging in with an authkey is turned off');
  };
  return { authenticate };
}
