import { hash, randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Store } from '../store/model.js';
import { verifyPassword } from '../store/passwords.js';
import { CheckQueue, tooManyAttempts } from './check-queue.js';
import { attemptOf, Failures, type Attempt } from './failures.js';
import { headerText, isPlainName } from './header-text.js';
import { LoginError, type Principal } from './model.js';
import { principalOf, principalOfClaim, type Claim } from './principal.js';

export interface Login {
  readonly user: string;
  readonly password: string;
}

/** A second place that knows passwords. */
export interface OtherLogin {
  /** Undefined for a wrong password. */
  check(login: Login): Promise<Claim | undefined>;
  readonly cacheMs: number;
}

/** What a check found. All else about the user is read from the current snapshot at each request. */
type Proof =
  | { readonly user: string; readonly passwordHash: string }
  | { readonly claim: Claim; readonly until: number };

const wrongPassword = (): LoginError => new LoginError(401, 'Wrong user name or password');

function parseLogin(token: string): Login {
  const text = /^[\w+/-]+={0,2}$/.test(token) ? (headerText(Buffer.from(token, 'base64')) ?? '') : '';
  const colon = text.indexOf(':');
  const user = text.slice(0, colon);
  if (colon === -1 || !isPlainName(user)) throw wrongPassword();
  return { user, password: text.slice(colon + 1) };
}

/** HTTP Basic: the store first, then GeoServer if that is configured. */
export class BasicLogin {
  /** Passwords are remembered only as digests under this. */
  readonly #pepper = randomBytes(18).toString('base64');
  readonly #proofs = new LRUCache<string, Proof>({ max: 50_000, ttl: 15 * 60_000, updateAgeOnGet: true });
  /** A map client with an outdated password repeats it for every tile, and is not guessing. */
  readonly #refuted = new LRUCache<string, true>({ max: 10_000, ttl: 5_000 });
  readonly #underWay = new Map<string, Promise<Proof>>();
  readonly #failures = new Failures();
  readonly #hashing = new CheckQueue(this.#failures, { slots: 1, restMs: 100 });
  readonly #asking = new CheckQueue(this.#failures, { slots: 8, restMs: 500 });

  constructor(
    private readonly store: Store,
    private readonly other?: OtherLogin,
  ) {}

  /** `token` is what follows the scheme in the header. */
  authenticate(token: string, ip = ''): Principal | Promise<Principal> {
    const digest = hash('sha256', this.#pepper + token, 'base64');
    return this.#principalOf(this.#proofs.get(digest + ip)) ?? this.#logIn(parseLogin(token), digest, ip);
  }

  #principalOf(proof: Proof | undefined): Principal | undefined {
    if (!proof) return undefined;
    const { snapshot } = this.store;
    if ('claim' in proof) {
      return Date.now() <= proof.until ? principalOfClaim(snapshot, proof.claim, 'geoserver') : undefined;
    }
    const user = snapshot.users.byName(proof.user);
    return user?.passwordHash === proof.passwordHash ? principalOf(snapshot, user) : undefined;
  }

  async #logIn(login: Login, digest: string, ip: string): Promise<Principal> {
    const attempt = attemptOf(login.user, ip);
    // What another address has proved counts only in quiet times, or the cache would answer guesses at full speed.
    const isQuiet = this.#hashing.isIdle && this.#failures.against(attempt) === 0;
    const shared = isQuiet ? this.#proofs.get(digest) : undefined;
    const proof =
      shared && this.#principalOf(shared) ? shared : await this.#checkOnce(login, digest, attempt);
    this.#proofs.set(digest, proof).set(digest + ip, proof);
    if ('claim' in proof) return principalOfClaim(this.store.snapshot, proof.claim, 'geoserver');
    // The password may have been changed during the check.
    return this.#principalOf(proof) ?? this.#logIn(login, digest, ip);
  }

  #checkOnce(login: Login, digest: string, attempt: Attempt): Promise<Proof> {
    const passwordHash = this.store.snapshot.users.byName(login.user)?.passwordHash;
    const key = `${digest} ${passwordHash ?? ''}`;
    if (this.#refuted.has(key)) throw wrongPassword();
    const queued = `${key} ${attempt.source}`;
    let check = this.#underWay.get(queued);
    if (!check) {
      check = this.#check(login, passwordHash, attempt)
        .then((proof) => proof ?? this.#fail(key, attempt))
        .finally(() => this.#underWay.delete(queued));
      this.#underWay.set(queued, check);
    }
    return check;
  }

  /** A wrong password takes the same path, and so the same time, whether or not the user exists. */
  async #check(login: Login, passwordHash: string | undefined, attempt: Attempt): Promise<Proof | undefined> {
    const { other } = this;
    const matches = await this.#hashing.run(attempt, () => verifyPassword(login.password, passwordHash));
    let proof: Proof | undefined;
    if (matches && passwordHash !== undefined) {
      proof = { user: login.user, passwordHash };
    } else if (other) {
      const claim = await this.#asking.run(attempt, () => other.check(login));
      proof = claim && { claim, until: Date.now() + other.cacheMs - 1 };
    }
    if (proof) this.#failures.forgive(attempt);
    return proof;
  }

  #fail(key: string, attempt: Attempt): never {
    this.#refuted.set(key, true);
    this.#failures.record(attempt);
    throw this.#failures.isExcessive(attempt) ? tooManyAttempts() : wrongPassword();
  }
}
