import { setTimeout as sleep } from 'node:timers/promises';
import { createLocalJWKSet, errors, type JSONWebKeySet, type JWTVerifyGetKey } from 'jose';
import { z } from 'zod';
import { LoginError } from '../model.js';

const timeoutMs = 5_000;
/** However many tokens name unknown keys, the provider is asked no more often than this. */
const cooldownMs = 1_000;
const refreshAfterMs = 5 * 60_000;
/** While the provider is down, the keys last seen stay good for this long. */
const usableForMs = 24 * 3_600_000;

const metadata = z.object({ issuer: z.string(), jwks_uri: z.url({ protocol: /^https?$/ }) });

async function getJson(url: string): Promise<unknown> {
  const response = await fetch(url, {
    headers: { accept: 'application/json' },
    redirect: 'error',
    signal: AbortSignal.timeout(timeoutMs),
  });
  if (response.ok) return response.json();
  await response.body?.cancel();
  throw new Error(`${url} answered with status ${response.status}`);
}

/** OpenID Connect Discovery 1.0, section 4. */
export async function discoverKeysUrl(issuerUrl: string, issuers: readonly string[]): Promise<string> {
  const url = `${issuerUrl.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const { issuer, jwks_uri } = metadata.parse(await getJson(url));
  if (!issuers.includes(issuer)) {
    throw new Error(`${url} names the issuer ${issuer}; set jwtIssuer if that is right`);
  }
  return jwks_uri;
}

/** A provider's published keys. Unlike jose's remote set, it outlasts an outage and refreshes off the request's path. */
export class ProviderKeys {
  #keys?: JWTVerifyGetKey;
  #fetchedAt = -Infinity;
  #triedAt = -Infinity;
  #failure?: unknown;
  #fetching?: Promise<void>;

  constructor(
    private readonly findUrl: () => string | Promise<string>,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  readonly getKey: JWTVerifyGetKey = async (header, token) => {
    const age = Date.now() - this.#fetchedAt;
    if (age > usableForMs) this.#keys = undefined;
    if (age > refreshAfterMs) void this.#refresh();
    try {
      if (this.#keys) return await this.#keys(header, token);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
    }
    await this.#refresh();
    if (this.#keys && this.#failure === undefined) return this.#keys(header, token);
    throw new LoginError(503, 'The token cannot be checked at the moment', { cause: this.#failure });
  };

  /** Never rejects. Within the cooldown it waits, so that a key rotated a moment ago is not taken for a wrong one. */
  #refresh(): Promise<void> {
    return (this.#fetching ??= this.#fetch().finally(() => (this.#fetching = undefined)));
  }

  async #fetch(): Promise<void> {
    const wait = this.#triedAt + cooldownMs - performance.now();
    if (wait > 0) await sleep(wait);
    try {
      this.#keys = createLocalJWKSet((await getJson(await this.findUrl())) as JSONWebKeySet);
      this.#fetchedAt = Date.now();
      this.#failure = undefined;
    } catch (error) {
      if (this.#failure === undefined) this.onFailure(error);
      this.#failure = error;
    }
    this.#triedAt = performance.now();
  }
}
