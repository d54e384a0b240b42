import { InputError } from '../text/input-error.js';

/** `status` holds where the service's version uses HTTP statuses for exceptions. */
const problems = {
  PARAMETER_MISSING: { status: 400, ogcCode: 'MissingParameterValue' },
  PARAMETER_INVALID: { status: 400, ogcCode: 'InvalidParameterValue' },
  REQUEST_MALFORMED: { status: 400, ogcCode: 'OperationParsingFailed' },
  OPERATION_UNSUPPORTED: { status: 400, ogcCode: 'OperationNotSupported' },
  /** A limit that cannot be applied to this operation or format. */
  LIMIT_UNENFORCEABLE: { status: 403, ogcCode: 'OperationNotSupported' },
  /** Something that a limit forbids, on a layer that the caller can see. */
  LIMIT_EXCEEDED: { status: 403, ogcCode: 'NoApplicableCode' },
  /** An OGC exception about a thing that does not exist, such as a feature. */
  NOT_FOUND: { status: 404, ogcCode: 'NotFound' },
  /** The upstream answered with an exception, whose text is for the log alone. */
  UPSTREAM_REFUSED: { status: 400, ogcCode: 'NoApplicableCode' },

  // The rest keep their status in every version.
  TOO_LARGE: { status: 413, ogcCode: 'NoApplicableCode' },
  INTERNAL: { status: 500, ogcCode: 'NoApplicableCode' },
  UPSTREAM_FAILED: { status: 502, ogcCode: 'NoApplicableCode' },
  UNAVAILABLE: { status: 503, ogcCode: 'NoApplicableCode' },
  UPSTREAM_TIMEOUT: { status: 504, ogcCode: 'NoApplicableCode' },
} as const;

export type RefusalCode = keyof typeof problems;

export interface RefusalOptions extends ErrorOptions {
  /** The parameter at fault. */
  readonly locator?: string;
  /** Replaces the code's usual OGC code; `null` for none. */
  readonly ogcCode?: string | null;
  readonly status?: number;
}

/** Becomes an OGC exception. The client reads `message`; what must stay private goes in `cause`, for the log. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly status: number;
  readonly ogcCode: string | null;
  readonly locator?: string;

  constructor(
    readonly code: RefusalCode,
    message: string,
    options: RefusalOptions = {},
  ) {
    super(message, options);
    this.status = options.status ?? problems[code].status;
    this.ogcCode = options.ogcCode === undefined ? problems[code].ogcCode : options.ogcCode;
    this.locator = options.locator;
  }

  /** A fault of transport or of a server, which no version may report as HTTP 200. */
  get isFailure(): boolean {
    return this.code === 'TOO_LARGE' || problems[this.code].status >= 500;
  }
}

/** Becomes GeoServer's bare error page: 401 with a login prompt for an anonymous caller, else 403. */
export class Challenge extends Error {
  override readonly name = 'Challenge';
}

/** Becomes a bare HTTP error page, for a request that reaches no service. */
export class HttpRefusal extends Error {
  override readonly name = 'HttpRefusal';

  constructor(
    readonly status: 400 | 404 | 405 | 413 | 415,
    message: string,
  ) {
    super(message);
  }
}

export function missingParameter(name: string): Refusal {
  return new Refusal('PARAMETER_MISSING', `Missing parameter ${name}`, { locator: name });
}

export function invalidParameter(name: string, reason: string, cause?: unknown): Refusal {
  return new Refusal('PARAMETER_INVALID', `Invalid ${name}: ${reason}`, { locator: name, cause });
}

/** Runs a reader of the client's text, and blames the parameter for whatever it cannot read. */
export function readParameter<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? invalidParameter(name, error.message, error) : error;
  }
}
