import type { VNode } from 'preact';
import { FindingNotice } from '../rules/finding-notice.js';
import { useFindings } from '../rules/use-findings.js';

export function RuleFindings({ id }: { readonly id: number }): VNode {
  const findings = useFindings().get(id) ?? [];
  return (
    <>
      {findings.map((finding) => (
        <FindingNotice key={finding.message} finding={finding} except={id} />
      ))}
    </>
  );
}
