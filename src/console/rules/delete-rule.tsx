import type { VNode } from 'preact';
import type { RuleRow } from '../api/types.js';
import { write } from '../api/write.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { toast } from '../ui/toast.js';
import { AccessBadge, summaryOf } from './wording.js';

interface DeleteRuleProps {
  readonly rule: RuleRow;
  readonly onDeleted: () => void;
  readonly onClose: () => void;
}

export function DeleteRule({ rule, onDeleted, onClose }: DeleteRuleProps): VNode {
  async function submit(force: boolean): Promise<void> {
    await write('DELETE', `rules/${rule.id}`, undefined, { ifVersion: force ? undefined : rule.version });
    toast(`Rule ${rule.id} was deleted`);
    onDeleted();
  }
  return (
    <FormDialog title={`Delete rule ${rule.id}?`} verb="Delete" danger submit={submit} onClose={onClose}>
      <p>
        <AccessBadge access={rule.access} /> {summaryOf(rule)}
      </p>
      {(rule.access !== 'ALLOW' || rule.limitedBy.length > 0) && (
        <Notice tone="warn">
          This rule holds something back. Without it, a later rule may give these callers more.
        </Notice>
      )}
    </FormDialog>
  );
}
