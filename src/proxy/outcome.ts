import { LoginError } from '../identity/model.js';
import { Challenge, HttpRefusal } from '../ogc/refusal.js';
import type { Outcome } from '../telemetry/request-record.js';
import { UpstreamError } from '../upstream/model.js';
import { refusalOf } from './failures.js';

/** How the audit log files a failure. */
export function outcomeOf(error: unknown): Outcome {
  if (error instanceof Challenge) return 'deny';
  if (error instanceof LoginError) return error.status === 503 ? 'error' : 'login-failed';
  if (error instanceof HttpRefusal) return 'invalid';
  if (error instanceof UpstreamError && error.code === 'CANCELLED') return 'cancelled';
  if (error instanceof UpstreamError && error.code === 'OFF_PLAN') return 'stopped';
  const { code, isFailure } = refusalOf(error);
  if (code === 'LIMIT_EXCEEDED' || code === 'LIMIT_UNENFORCEABLE') return 'deny';
  return code === 'UPSTREAM_REFUSED' || (isFailure && code !== 'TOO_LARGE') ? 'error' : 'invalid';
}
