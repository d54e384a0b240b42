import { useMemo } from 'preact/hooks';
import { get } from '../api/client.js';
import type { CheckReport, Finding } from '../api/types.js';
import { useRevision } from '../state/status.js';
import { useLoad } from '../state/use-load.js';
import { useSettled } from '../state/use-settled.js';

export type FindingsByRule = ReadonlyMap<number, readonly Finding[]>;

/** By the id of the rule at fault, worst first. */
export function useFindings(): FindingsByRule {
  // A check reads every rule, so a run of edits gets one.
  const revision = useSettled(useRevision(), 400);
  const report = useLoad((signal) => get<CheckReport>('findings', undefined, signal), [revision]).value;
  return useMemo(() => {
    const byRule = new Map<number, Finding[]>();
    for (const finding of report?.findings ?? []) {
      const [id] = finding.ruleIds;
      if (id !== undefined) byRule.set(id, [...(byRule.get(id) ?? []), finding]);
    }
    return byRule;
  }, [report]);
}
