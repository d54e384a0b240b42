import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import { roleOptions, userOptions } from '../api/options.js';
import type { Listing } from '../api/types.js';
import { write } from '../api/write.js';
import { useFields } from '../state/use-fields.js';
import { Button } from '../ui/button.js';
import { Combobox } from '../ui/combobox.js';
import { Dialog, FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/field.js';
import { formatTime } from '../ui/format.js';
import { NamesField } from '../ui/names-field.js';
import { Badge, Notice } from '../ui/notice.js';
import type { Column } from '../ui/table.js';
import { toast } from '../ui/toast.js';
import { ListPage, type EditorProps, type RemoverProps } from './list-page.js';

interface Key {
  readonly id: number;
  readonly user: string;
  readonly roles: readonly string[];
  readonly description: string | null;
  readonly createdAt: string;
  readonly expiresAt: string | null;
  readonly expired: boolean;
}

const columns: Column<Key>[] = [
  ['User', ({ user }) => <strong>{user}</strong>],
  ['Description', ({ description }) => description],
  ['Further groups', ({ roles }) => roles.join(', ')],
  ['Issued', ({ createdAt }) => formatTime(createdAt)],
  [
    'Expires',
    ({ expiresAt, expired }) =>
      expired ? <Badge tone="bad">Expired</Badge> : expiresAt ? formatTime(expiresAt) : 'Never',
  ],
];

async function load({
  filter,
  offset,
  limit,
}: {
  filter: string;
  offset: number;
  limit: number;
}): Promise<Listing<Key>> {
  const { keys } = await get<{ keys: Key[] }>('keys');
  const fitting = keys.filter(({ user, description }) =>
    `${user} ${description ?? ''}`.toLowerCase().includes(filter.trim().toLowerCase()),
  );
  return {
    total: keys.length,
    matched: fitting.length,
    items: fitting.reverse().slice(offset, offset + limit),
  };
}

export function KeysPage(): VNode {
  const [secret, setSecret] = useState<string>();
  // A component made anew on each render would lose what was typed into it.
  const [Editor] = useState(() => (props: EditorProps<Key>) => <KeyEditor {...props} onIssued={setSecret} />);
  return (
    <>
      <ListPage
        title="Keys"
        lead="A key in the address, as authkey=…, logs in a client that cannot send a password."
        noun="key"
        icon="key"
        path="keys"
        load={load}
        whenEmpty="Issue one for a web map or a script. It stands for one user, and can be revoked at any time."
        nameOf={({ id, user }) => `key ${id} of ${user}`}
        columns={columns}
        Editor={Editor}
        Remover={KeyRemover}
      />
      {secret && <Secret secret={secret} onClose={() => setSecret(undefined)} />}
    </>
  );
}

function KeyEditor({
  item,
  onClose,
  onIssued,
}: EditorProps<Key> & { readonly onIssued: (secret: string) => void }): VNode {
  const storedDay = item?.expiresAt?.slice(0, 10) ?? '';
  const { values, bind } = useFields({
    user: '',
    description: '',
    roles: [] as readonly string[],
    day: storedDay,
  });
  async function submit(): Promise<void> {
    const { day, ...fields } = values;
    if (!item) {
      onIssued((await write<{ key: string }>('POST', 'keys', { ...fields, expiresAt: day || null })).key);
    } else if (day !== storedDay) await write('PUT', `keys/${item.id}`, { expiresAt: day || null });
  }
  return (
    <FormDialog
      title={item ? `Key of ${item.user}` : 'New key'}
      verb={item ? 'Save' : 'Issue'}
      submit={submit}
      onClose={onClose}
    >
      {!item && (
        <>
          <Combobox label="User" options={userOptions} {...bind('user')} />
          <TextField label="Description" placeholder="Where it is used" {...bind('description')} />
          <NamesField
            label="Further groups"
            placeholder="On top of the user's own"
            free
            options={roleOptions}
            {...bind('roles')}
          />
        </>
      )}
      <TextField
        label="Expires"
        type="date"
        hint="At the start of that day, in UTC. Empty for never."
        {...bind('day')}
      />
    </FormDialog>
  );
}

function KeyRemover({ item, onClose }: RemoverProps<Key>): VNode {
  const submit = (): Promise<void> =>
    write('DELETE', `keys/${item.id}`).then(() => toast('The key was revoked'));
  return (
    <FormDialog
      title={`Revoke this key of ${item.user}?`}
      verb="Revoke"
      danger
      submit={submit}
      onClose={onClose}
    >
      <p>Whatever uses it stops working at once.</p>
    </FormDialog>
  );
}

function Secret({ secret, onClose }: { readonly secret: string; readonly onClose: () => void }): VNode {
  return (
    <Dialog title="The new key" onClose={onClose}>
      <Notice tone="warn">Copy it now. It is stored as a hash, and cannot be shown again.</Notice>
      <input
        type="text"
        class="code"
        aria-label="Key"
        readOnly
        value={secret}
        onFocus={(event) => event.currentTarget.select()}
      />
      <footer class="row end">
        <Button kind="primary" onClick={onClose}>
          Done
        </Button>
      </footer>
    </Dialog>
  );
}
