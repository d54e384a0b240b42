import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../api/client.js';
import { write } from '../api/write.js';
import { useCell } from '../state/cell.js';
import { status } from '../state/status.js';
import { useAction } from '../state/use-action.js';
import { Button } from '../ui/button.js';
import { FormDialog } from '../ui/dialog.js';
import { FileButton } from '../ui/file-button.js';
import { counted } from '../ui/format.js';
import { ErrorNotice, Notice } from '../ui/notice.js';
import { Card, Page } from '../ui/page.js';

type Counts = Readonly<Record<'rules' | 'users' | 'groups', number>>;

function describe({ rules, users, groups }: Counts): string {
  return `${counted(rules, 'rule')}, ${counted(users, 'user')} and ${counted(groups, 'group')}`;
}

async function download(): Promise<void> {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await (await send('GET', 'backup')).blob());
  link.download = `fenceline-${new Date().toISOString().slice(0, 10)}.xml`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function BackupPage(): VNode {
  const stored = useCell(status)?.store;
  const saving = useAction();
  const [file, setFile] = useState<File>();
  const [restored, setRestored] = useState<Counts>();
  const downloadButton = (
    <Button icon="download" busy={saving.busy} onClick={() => saving.run(download)}>
      Download a backup
    </Button>
  );
  return (
    <Page title="Backup" lead={stored && `The store holds ${describe(stored)}.`}>
      <div class="cards">
        <Card title="Back up">
          <p>
            One XML file in GeoFence's format, with the rules, admin rules, users, groups and instances. It
            holds password hashes, so keep it safe.
          </p>
          <p class="hint">Administrators, keys and the GeoServer ACL are not in it.</p>
          <div class="row">{downloadButton}</div>
          <ErrorNotice error={saving.error} />
        </Card>
        <Card title="Restore">
          <p>
            Replaces all of that with a backup from Fenceline or from GeoFence. If anything in the file is
            wrong, nothing changes.
          </p>
          <p class="hint">Administrators and the GeoServer ACL stay as they are.</p>
          <div class="row">
            <FileButton accept=".xml,.json" onFile={(chosen) => (setRestored(undefined), setFile(chosen))}>
              Choose a backup…
            </FileButton>
          </div>
          {restored && <Notice tone="good">Restored. The store now holds {describe(restored)}.</Notice>}
        </Card>
      </div>
      {file && (
        <FormDialog
          title={`Restore ${file.name}?`}
          verb="Restore"
          danger
          submit={() => write<Counts>('PUT', 'backup', file).then(setRestored)}
          onClose={() => setFile(undefined)}
        >
          <p>
            The present {stored && describe(stored)} are replaced, apart from the administrators. The new
            rules are in force at once.
          </p>
          <div class="row">{downloadButton}</div>
        </FormDialog>
      )}
    </Page>
  );
}
