import type { VNode } from 'preact';
import { ask } from '../api/client.js';
import type { Action, DecisionReport } from '../api/types.js';
import { Decision } from '../explain/decision.js';
import { hrefTo } from '../state/route.js';
import { useLoad } from '../state/use-load.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { Await } from '../ui/notice.js';
import { viewAsHref } from '../view-as/identity.js';
import { identityOf, titleOf } from './callers.js';
import type { Crossing } from './matrix-table.js';

const implicitRoles = { anonymous: 'ROLE_ANONYMOUS', authenticated: 'ROLE_AUTHENTICATED', role: undefined };

export function CellDialog({
  layer,
  caller,
  action,
  onClose,
}: Crossing & { readonly action: Action; readonly onClose: () => void }): VNode {
  const identity = identityOf(caller);
  const resource = { workspace: layer.workspace, layer: layer.name };
  const loaded = useLoad(() => ask<DecisionReport>('decisions', { ...identity, ...action, ...resource }), []);
  return (
    <Dialog title={`${titleOf(caller)} on ${layer.qualifiedName}`} onClose={onClose}>
      <Await loaded={loaded}>{(report) => <Decision report={report} />}</Await>
      <footer class="row end">
        <Button
          icon="plus"
          href={hrefTo('rules/new', { ...resource, role: caller.role ?? implicitRoles[caller.kind] })}
        >
          New rule for this
        </Button>
        <Button
          kind="primary"
          icon="eye"
          href={viewAsHref({ identities: [identity], layer: layer.qualifiedName })}
        >
          View as
        </Button>
      </footer>
    </Dialog>
  );
}
