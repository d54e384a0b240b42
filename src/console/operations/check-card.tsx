import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import type { CheckReport } from '../api/types.js';
import { FindingNotice } from '../rules/finding-notice.js';
import { useAction } from '../state/use-action.js';
import { Button } from '../ui/button.js';
import { counted } from '../ui/format.js';
import { ErrorNotice, Notice } from '../ui/notice.js';
import { Card } from '../ui/page.js';

const shownFindings = 50;

export function CheckCard(): VNode {
  const action = useAction();
  const [report, setReport] = useState<CheckReport>();
  const hidden = report ? Math.max(report.findings.length - shownFindings, 0) + report.omitted : 0;
  const run = (
    <Button busy={action.busy} onClick={() => action.run(() => get<CheckReport>('check').then(setReport))}>
      Run the check
    </Button>
  );
  return (
    <Card
      title="Full check"
      lead="Looks for mistakes in the settings, in GeoServer and in the rules. It changes nothing."
      actions={run}
    >
      <ErrorNotice error={action.error} />
      {report?.ok && <Notice tone="good">No errors and no warnings.</Notice>}
      {report?.findings.slice(0, shownFindings).map((finding, index) => (
        <FindingNotice key={index} finding={finding} />
      ))}
      {hidden > 0 && (
        <p class="hint">
          And {counted(hidden, 'more finding')}. The list of rules marks each rule that has one.
        </p>
      )}
    </Card>
  );
}
