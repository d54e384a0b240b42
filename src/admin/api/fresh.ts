import { versionOf } from '../../store/version.js';
import { HttpError } from '../http/errors.js';

/** A version for what is not a rule. */
export function versionOfValue(value: object): string {
  return versionOf({ id: 0, priority: 0, ...value });
}

/** Call it inside the transaction. A status of its own tells a stale edit from a duplicate. */
export function requireFresh(what: string, version: string, ifVersion: string | undefined): void {
  if (ifVersion !== undefined && ifVersion !== version) {
    throw new HttpError(412, `${what} has been changed since it was read`);
  }
}
