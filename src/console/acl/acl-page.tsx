import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get, hasStatus } from '../api/client.js';
import type { Acl } from '../api/types.js';
import { write } from '../api/write.js';
import { useUnsaved } from '../state/route.js';
import { useRevision } from '../state/status.js';
import { useAction } from '../state/use-action.js';
import { useLoad } from '../state/use-load.js';
import { Button } from '../ui/button.js';
import { Await, ErrorNotice, Notice } from '../ui/notice.js';
import { Card, Page } from '../ui/page.js';
import { Radios } from '../ui/radios.js';
import { toast } from '../ui/toast.js';
import { AclRules } from './acl-rules.js';
import { catalogModes } from './catalog-modes.js';

type StoredAcl = Acl & { readonly version: string };

export function AclPage(): VNode {
  const loaded = useLoad(() => get<StoredAcl>('acl'), [useRevision()]);
  /** Keeps the version that the edit began from. */
  const [edited, setEdited] = useState<StoredAcl>();
  const action = useAction();
  useUnsaved(edited !== undefined);

  function save({ version, ...acl }: StoredAcl, force: boolean): void {
    action.run(async () => {
      await write('PUT', 'acl', { ...acl, ifVersion: force ? undefined : version });
      setEdited(undefined);
      toast('The ACL is saved');
    });
  }

  function discard(): void {
    setEdited(undefined);
    action.clear();
  }

  function show(acl: StoredAcl): VNode {
    return (
      <div class="stack scrolls">
        <Card title="Catalog mode" lead="How a denied layer looks, wherever no rule sets a mode of its own.">
          <Radios
            label="Catalog mode"
            choices={catalogModes}
            value={acl.catalogMode}
            onChange={(catalogMode) => setEdited({ ...acl, catalogMode })}
          />
        </Card>
        {(['layers', 'services', 'rest'] as const).map((kind) => (
          <AclRules
            key={kind}
            kind={kind}
            value={acl[kind]}
            onChange={(rules) => setEdited({ ...acl, [kind]: rules })}
          />
        ))}
      </div>
    );
  }

  return (
    <Page
      fills
      title="GeoServer ACL"
      lead="GeoServer's own kind of rules, open by default. A request must pass both these and the rules."
      actions={
        <>
          <Button disabled={!edited} onClick={discard}>
            Discard
          </Button>
          <Button
            kind="primary"
            disabled={!edited}
            busy={action.busy}
            onClick={() => edited && save(edited, false)}
          >
            Save
          </Button>
        </>
      }
    >
      {edited && hasStatus(action.error, 412) ? (
        <Notice tone="bad" actions={<Button onClick={() => save(edited, true)}>Overwrite with mine</Button>}>
          Not saved: somebody changed the ACL after you began. Discard shows their version.
        </Notice>
      ) : (
        <ErrorNotice error={action.error} />
      )}
      <Await loaded={{ ...loaded, value: edited ?? loaded.value }}>{show}</Await>
    </Page>
  );
}
