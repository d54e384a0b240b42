import { hash } from 'node:crypto';
import { errors, jwtVerify, type JWTPayload, type JWTVerifyOptions } from 'jose';
import { LRUCache } from 'lru-cache';
import type { Config } from '../../config/settings.js';
import { LoginError } from '../model.js';
import type { Claim } from '../principal.js';
import { claimOf } from './claims.js';
import type { KeySource } from './sources.js';

/** A token whose key has been withdrawn passes for at most this much longer. */
const cacheMs = 30_000;

async function verifyWith(
  { getKey }: KeySource,
  token: string,
  options: JWTVerifyOptions,
): Promise<JWTPayload> {
  try {
    return (await jwtVerify(token, getKey, options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // Without a key id, any of the provider's keys may have signed.
    for await (const key of error) {
      try {
        return (await jwtVerify(token, key, options)).payload;
      } catch (failure) {
        if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
      }
    }
    throw error;
  }
}

/** Claims are judged only once the signature holds, so only the owner of a real token learns more than "not valid". */
function refusalFor(failures: readonly unknown[]): LoginError {
  for (const cause of failures) {
    if (cause instanceof LoginError) return cause;
    if (cause instanceof errors.JWTExpired) return new LoginError(401, 'The token has expired', { cause });
    if (cause instanceof errors.JWTClaimValidationFailed) {
      return new LoginError(401, `The token's ${cause.claim} claim is missing or not accepted`, { cause });
    }
  }
  return new LoginError(401, 'The token is not valid', { cause: failures.at(-1) });
}

export class BearerTokens {
  readonly #verified = new LRUCache<string, { claim: Claim; until: number }>({ max: 20_000 });

  constructor(
    private readonly sources: readonly KeySource[],
    private readonly settings: Config,
  ) {}

  read(token: string): Claim | Promise<Claim> {
    const digest = hash('sha256', token, 'base64');
    const known = this.#verified.get(digest);
    return known && Date.now() < known.until ? known.claim : this.#readAnew(token, digest);
  }

  async #readAnew(token: string, digest: string): Promise<Claim> {
    const payload = await this.#verify(token);
    const claim = claimOf(payload, this.settings.jwtUserClaim, this.settings.jwtRolesClaim);
    this.#verified.set(digest, { claim, until: Math.min(Date.now() + cacheMs, (payload.exp ?? 0) * 1000) });
    return claim;
  }

  async #verify(token: string): Promise<JWTPayload> {
    const { jwtAudience, jwtClockTolerance } = this.settings;
    const failures: unknown[] = [];
    for (const source of this.sources) {
      try {
        return await verifyWith(source, token, {
          algorithms: source.algorithms,
          issuer: source.issuer,
          audience: jwtAudience.length > 0 ? jwtAudience : undefined,
          clockTolerance: jwtClockTolerance / 1000,
          requiredClaims: ['exp'],
        });
      } catch (error) {
        failures.push(error);
      }
    }
    throw refusalFor(failures);
  }
}
