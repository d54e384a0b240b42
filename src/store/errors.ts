import { messageOf } from '../text/input-error.js';

const statuses = {
  INVALID: 400,
  NOT_FOUND: 404,
  DUPLICATE: 409,
  IN_USE: 409,
  STALE: 409,
  UNAVAILABLE: 503,
} as const;

export type StoreErrorCode = keyof typeof statuses;

/** An administrator may read `message`. What may name a host goes in `cause`, for the log. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
  readonly status: number;

  constructor(
    readonly code: StoreErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.status = statuses[code];
  }
}

export function unavailable(cause: unknown): StoreError {
  if (cause instanceof StoreError) return cause;
  return new StoreError('UNAVAILABLE', 'The database is not available', { cause });
}

export function isUnavailable(error: unknown): error is StoreError {
  return error instanceof StoreError && error.code === 'UNAVAILABLE';
}

/** For the operator: what the engine itself said. */
export function reasonOf(error: unknown): string {
  const cause = (isUnavailable(error) && error.cause) || error;
  // A host name with several addresses fails with one error for each, and no message of its own.
  return messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
}
