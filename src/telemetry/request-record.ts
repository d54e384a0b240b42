import type { Principal } from '../identity/model.js';
import type { OgcRequest } from '../ogc/model.js';
import type { Action, Decision } from '../policy/model.js';

/**
 * `invalid` is a request that was malformed or named nothing that exists, `error` a fault of a server,
 * and `stopped` an answer that failed the second lock. The two `would-` outcomes stand for `deny` and
 * `limit` in report-only mode.
 */
export type Outcome =
  | 'allow'
  | 'limit'
  | 'deny'
  | 'would-deny'
  | 'would-limit'
  | 'login-failed'
  | 'invalid'
  | 'error'
  | 'stopped'
  | 'cancelled';

export interface LayerRecord {
  readonly name?: string;
  readonly decision: 'allow' | 'limit' | 'deny';
  readonly rules: readonly number[];
}

/** Capabilities decide every layer, and a line per request must stay short. */
const recordedLayers = 50;

/** What is learnt about one request while it is served. */
export class RequestRecord {
  readonly time = new Date();
  readonly startedAt = performance.now();
  readonly layers: LayerRecord[] = [];
  ip?: string;
  principal?: Principal;
  request?: OgcRequest;
  action?: Action;
  revision?: number;
  /** Set when the request fails. */
  failure?: { readonly outcome: Outcome; readonly reason: string };
  private denied = false;
  private limited = false;

  constructor(
    readonly id: string,
    readonly method: string,
    readonly path: string,
    /** May hold an `authkey`, so it is never logged. */
    readonly query: string,
  ) {}

  note(name: string | undefined, decision: Decision): void {
    const kind = !decision.readable ? 'deny' : hasLimits(decision) ? 'limit' : 'allow';
    this.denied ||= kind === 'deny';
    this.limited ||= kind === 'limit';
    if (
      this.layers.length < recordedLayers &&
      !this.layers.some((known) => known.name === name && known.decision === kind)
    ) {
      this.layers.push({ name, decision: kind, rules: decision.ruleIds });
    }
  }

  outcome(reportOnly: boolean): Outcome {
    // A hidden layer fails like an absent one, and only the decisions tell the two apart.
    if (this.failure) {
      return this.failure.outcome === 'invalid' && this.denied && !reportOnly ? 'deny' : this.failure.outcome;
    }
    if (!this.denied && !this.limited) return 'allow';
    if (!reportOnly) return 'limit';
    return this.denied && !/capabilities/i.test(this.action?.request ?? '') ? 'would-deny' : 'would-limit';
  }
}

function hasLimits(decision: Decision): boolean {
  const { readFilter, area, clipArea, attributes, defaultStyle, allowedStyles } = decision;
  return Boolean(readFilter ?? area ?? clipArea ?? attributes ?? defaultStyle ?? allowedStyles[0]);
}
