import { UpstreamError } from '../upstream/model.js';

/**
 * The first lock is the request, which asks only for what the caller may see. The second is a check of the
 * answer. Throw this when that check fails: the answer is withheld, logged, and counted as `stopped`.
 * @param reason For the log alone.
 */
export function offPlan(reason: string): UpstreamError {
  return new UpstreamError('OFF_PLAN', `GeoServer's answer goes beyond the plan: ${reason}`);
}
