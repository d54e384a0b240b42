import type { Headers } from '../upstream/model.js';

/** Who is asking. */
export interface Principal {
  /** Absent for an anonymous caller. */
  readonly user?: string;
  /** An administrator has `ROLE_ADMINISTRATOR` among them. */
  readonly roles: readonly string[];
  readonly method: 'anonymous' | 'basic' | 'geoserver' | 'bearer' | 'header' | 'authkey' | 'session';
}

export const anonymous: Principal = { roles: [], method: 'anonymous' };

export interface Credentials {
  readonly headers: Headers;
  readonly authkey?: string;
  /** The client's address, for throttling. */
  readonly ip?: string;
  /** Whether the peer is a trusted proxy, so that identity headers count. */
  readonly trustedPeer: boolean;
}

/** Answers at once when it can. Wrong credentials throw a `LoginError`, and are never anonymous. */
export type Authenticate = (credentials: Credentials) => Principal | Promise<Principal>;

/** 401 for wrong credentials, 429 when throttled, 503 when they cannot be checked. */
export class LoginError extends Error {
  override readonly name = 'LoginError';

  constructor(
    readonly status: 401 | 429 | 503,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
