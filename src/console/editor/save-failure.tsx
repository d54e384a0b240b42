import type { VNode } from 'preact';
import { get, hasStatus, messageOf } from '../api/client.js';
import type { HistoryPage, StoredRule } from '../api/types.js';
import { Changes } from '../operations/changes.js';
import { hrefTo } from '../state/route.js';
import { useLoad } from '../state/use-load.js';
import { Button } from '../ui/button.js';
import { Notice } from '../ui/notice.js';

export type Remedy = 'overwrite' | 'add';

interface SaveFailureProps {
  readonly error: unknown;
  readonly stored?: StoredRule;
  readonly onRemedy: (remedy: Remedy) => void;
  readonly onReload?: () => void;
}

/** Why a rule was not saved, and the ways on. The form keeps what was typed. */
export function SaveFailure({ error, stored, onRemedy, onReload }: SaveFailureProps): VNode | null {
  if (error === undefined) return null;
  if (stored && hasStatus(error, 412)) {
    const actions = (
      <>
        <Button onClick={onReload}>Discard mine and load theirs</Button>
        <Button kind="danger" onClick={() => onRemedy('overwrite')}>
          Overwrite with mine
        </Button>
      </>
    );
    return (
      <Notice tone="bad" actions={actions}>
        <strong>Not saved: somebody changed this rule after you opened it.</strong>
        <TheirChanges mine={stored} />
      </Notice>
    );
  }
  if (stored && hasStatus(error, 404)) {
    return (
      <Notice tone="bad" actions={<Button onClick={() => onRemedy('add')}>Save as a new rule</Button>}>
        <strong>Not saved: somebody deleted this rule after you opened it.</strong>
      </Notice>
    );
  }
  const twin = hasStatus(error, 409) ? /rule (\d+)/.exec(messageOf(error))?.[1] : undefined;
  return (
    <Notice
      tone="bad"
      actions={
        twin && (
          <a href={hrefTo(`rules/${twin}`)} target="_blank">
            Open rule {twin} in a new tab
          </a>
        )
      }
    >
      <strong>Not saved.</strong>{' '}
      {twin
        ? `Rule ${twin} already decides the very same requests. Edit that rule, or make this one a LIMIT above it.`
        : messageOf(error)}
    </Notice>
  );
}

function TheirChanges({ mine }: { readonly mine: StoredRule }): VNode | null {
  const history = useLoad(() => get<HistoryPage>('history', { ruleId: mine.id, entries: 1 }), [mine.id]);
  const [latest] = history.value?.entries ?? [];
  if (!latest) return null;
  return (
    <>
      {' '}
      The last edit is by {latest.actor}.
      <Changes before={mine} after={latest.after} />
    </>
  );
}
