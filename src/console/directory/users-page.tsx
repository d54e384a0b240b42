import type { VNode } from 'preact';
import { groupOptions } from '../api/options.js';
import type { ShownUser } from '../api/types.js';
import { useFields } from '../state/use-fields.js';
import { Button } from '../ui/button.js';
import { Checkbox, TextField } from '../ui/field.js';
import { NamesField } from '../ui/names-field.js';
import { Badge } from '../ui/notice.js';
import type { Column } from '../ui/table.js';
import { viewAsHref } from '../view-as/identity.js';
import { EntityEditor, EntityRemover } from './entity-dialogs.js';
import { ListPage, type EditorProps } from './list-page.js';

const columns: Column<ShownUser>[] = [
  ['Name', ({ name }) => <strong>{name}</strong>],
  ['Person', ({ fullName, emailAddress }) => [fullName, emailAddress].filter(Boolean).join(' · ')],
  [
    'Groups',
    ({ groups }) =>
      groups.map((name) => (
        <Badge key={name} tone="plain">
          {name}
        </Badge>
      )),
  ],
  [
    'State',
    ({ enabled, admin, hasPassword }) => (
      <>
        <Badge tone={enabled ? 'good' : 'bad'}>{enabled ? 'Enabled' : 'Disabled'}</Badge>
        {admin && <Badge tone="info">Administrator</Badge>}
        {!hasPassword && <Badge tone="plain">No password</Badge>}
      </>
    ),
  ],
];

export function UsersPage(): VNode {
  return (
    <ListPage
      title="Users"
      lead="Users who log in with a token, a gateway or GeoServer need not be listed here."
      noun="user"
      icon="user"
      path="users"
      whenEmpty="Add a user, and put them in a group that rules can name."
      nameOf={({ name }) => name}
      columns={columns}
      moreActions={({ name }) => (
        <Button
          kind="quiet"
          icon="eye"
          label={`View as ${name}`}
          href={viewAsHref({ identities: [{ user: name }] })}
        />
      )}
      Editor={UserEditor}
      Remover={EntityRemover}
    />
  );
}

function UserEditor({ item, onClose }: EditorProps<ShownUser>): VNode {
  const { fullName = '', emailAddress = '', enabled = true, admin = false } = item ?? {};
  const groups: readonly string[] = item?.groups ?? [];
  const { values, bind } = useFields({
    fullName,
    emailAddress,
    enabled,
    admin,
    groups,
    password: '',
  });
  return (
    <EntityEditor
      noun="user"
      item={item}
      fields={{ ...values, password: values.password || undefined }}
      onClose={onClose}
    >
      <TextField
        label="Password"
        type="password"
        autocomplete="new-password"
        hint={item?.hasPassword && 'Leave it empty to keep the present one.'}
        {...bind('password')}
      />
      <NamesField label="Groups" placeholder="Add a group" options={groupOptions} {...bind('groups')} />
      <div class="pairs">
        <TextField label="Full name" {...bind('fullName')} />
        <TextField label="Email address" {...bind('emailAddress')} />
      </div>
      <Checkbox label="Enabled" hint="A disabled user counts as anonymous." {...bind('enabled')} />
      <Checkbox
        label="Administrator"
        hint="Is bound by no rule, and may use this console."
        {...bind('admin')}
      />
    </EntityEditor>
  );
}
