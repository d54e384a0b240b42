import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Explanation } from '../api/types.js';
import { counted } from '../ui/format.js';
import { Notice } from '../ui/notice.js';
import { Decision, OutcomeBadge, outcomeOf } from './decision.js';

export type Reasons = Pick<Explanation, 'refusal' | 'decisions' | 'omittedDecisions' | 'steps'>;
type LayerReport = Explanation['decisions'][number];

/** What the proxy does with one request, layer by layer. */
export function Explained({ explanation }: { readonly explanation: Reasons }): VNode {
  const { refusal, decisions, omittedDecisions, steps } = explanation;
  const telling =
    decisions.find((report) => outcomeOf(report) === 'limit') ??
    decisions.find((report) => outcomeOf(report) === 'deny') ??
    decisions[0];
  return (
    <div class="stack tight">
      {refusal && (
        <Notice tone="plain">
          The caller is told: {refusal.message}
          {refusal.cause && <div class="hint">The cause, which is not told: {refusal.cause}</div>}
        </Notice>
      )}
      <div>
        {decisions.map((report, index) => (
          <LayerDecision
            key={`${index} ${report.layer} ${report === telling}`}
            report={report}
            startsOpen={report === telling}
          />
        ))}
      </div>
      {omittedDecisions > 0 && <p class="hint">And {counted(omittedDecisions, 'more layer')}.</p>}
      {steps.length > 0 && (
        <p class="hint">
          Fenceline's own work: {[...new Set(steps.map(({ summary }) => summary))].join('; ')}.
        </p>
      )}
    </div>
  );
}

function LayerDecision({
  report,
  startsOpen,
}: {
  readonly report: LayerReport;
  readonly startsOpen: boolean;
}): VNode {
  const [open, setOpen] = useState(startsOpen);
  return (
    <details open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <span class="grows">{report.layer ?? report.subfield ?? 'The service'}</span>
        <OutcomeBadge outcome={outcomeOf(report)} />
      </summary>
      {open && <Decision report={report} />}
    </details>
  );
}
