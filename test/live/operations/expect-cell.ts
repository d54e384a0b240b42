import { expect } from 'vitest';
import type { Finding } from '../sweep/judge.js';
import { describeRequest } from '../sweep/probes/model.js';
import type { Cell } from './table.js';

/** An error of GeoServer's, passed on, gives no reason. */
const noReason = /^served$|^The map server/;

/** Whatever the cell says, nothing may leak and nothing permitted may be missing. */
export function expectCell({ says }: Cell, findings: readonly Finding[]): void {
  expect(says).toMatch(/^(hidden|yes|picture|refused|–)$/);
  for (const { probe, leaks, lost, refusal, hasTwin, isPermitted, isOverlay } of findings) {
    const request = describeRequest(probe.request);
    expect({ leaks, lost }, request).toEqual({ leaks: [], lost: [] });
    if (says === 'refused' && !hasTwin) expect(refusal ?? 'served', request).not.toMatch(noReason);
    if (says === 'refused' || hasTwin) continue;
    expect({ refusal, isOverlay }, request).toEqual({
      refusal: undefined,
      isOverlay: isPermitted && says === 'picture',
    });
  }
  const isJudged = ({ isPermitted, hasTwin, refusal }: Finding) =>
    says === 'refused' ? refusal : isPermitted || (says === 'hidden' && hasTwin);
  expect(findings.some(isJudged), 'some answer was compared').toBe(true);
}

/** Whether the answers break the limit. Without a proxy, links and caching are wrong under any limit. */
export function breakLimit(findings: readonly Finding[]): boolean {
  const isOfLimit = ({ detector }) => !/upstream address|shared cache/.test(detector);
  return findings.some(({ leaks, lost }) => lost.length > 0 || leaks.some(isOfLimit));
}
