import { InputError } from '../text/input-error.js';

/** A rule that cannot be stored. `field` is a path such as `layerDetails.cqlFilterRead`. */
export class RuleError extends InputError {
  override readonly name = 'RuleError';

  constructor(
    readonly field: string,
    reason: string,
    cause?: InputError,
  ) {
    super(`Invalid ${field}: ${reason}`, cause?.position, { cause });
  }
}

/** Runs a reader of a field's text, and blames the field for whatever it cannot read. */
export function readField<T>(field: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new RuleError(field, error.reason, error) : error;
  }
}
