import type { VNode } from 'preact';
import { instanceOptions, named, ruleRoleOptions, userOptions } from '../api/options.js';
import type { AdminRuleRow } from '../api/types.js';
import { write } from '../api/write.js';
import { ListPage, type EditorProps, type RemoverProps } from '../directory/list-page.js';
import { conditionsOf, summaryOf, whoOf } from '../rules/wording.js';
import { useCatalog } from '../state/catalog.js';
import { useFields } from '../state/use-fields.js';
import { Combobox } from '../ui/combobox.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField, type Choice } from '../ui/field.js';
import { Badge } from '../ui/notice.js';
import { Radios } from '../ui/radios.js';
import type { Column } from '../ui/table.js';

const accesses: Choice<AdminRuleRow['access']>[] = [
  ['ADMIN', 'Admin', 'May administer the workspace'],
  ['USER', 'User', 'May not, whatever comes later'],
];

const columns: Column<AdminRuleRow>[] = [
  ['Priority', ({ priority }) => priority],
  ['Access', ({ access }) => <Badge tone={access === 'ADMIN' ? 'info' : 'plain'}>{access}</Badge>],
  ['Who', whoOf],
  ['Workspace', ({ workspace }) => workspace ?? 'All workspaces'],
  ['Conditions', conditionsOf],
];

export function AdminRulesPage(): VNode {
  return (
    <ListPage
      title="Admin rules"
      lead="Who may administer a workspace through GeoServer's REST API. The first rule that matches decides."
      noun="admin rule"
      icon="folder"
      path="admin-rules"
      whenEmpty="Add one to let a group look after its own workspace."
      nameOf={({ id }) => `admin rule ${id}`}
      columns={columns}
      Editor={AdminRuleEditor}
      Remover={AdminRuleRemover}
    />
  );
}

function AdminRuleEditor({ item, onClose }: EditorProps<AdminRuleRow>): VNode {
  const {
    access = 'ADMIN',
    roleName = '',
    userName = '',
    workspace = '',
    instance = '',
    addressRange = '',
  } = item ?? {};
  const storedPriority = String(item?.priority ?? '');
  const { values, bind } = useFields({
    access,
    roleName,
    userName,
    workspace,
    instance,
    addressRange,
    priority: storedPriority,
  });
  const workspaces = useCatalog().value?.workspaces ?? [];

  function submit(force: boolean): Promise<void> {
    const { priority, ...rule } = values;
    const body = {
      rule,
      place: priority && priority !== storedPriority ? { priority: Number(priority) } : undefined,
    };
    if (!item) return write('POST', 'admin-rules', body);
    return write('PUT', `admin-rules/${item.id}`, { ...body, ifVersion: force ? undefined : item.version });
  }
  return (
    <FormDialog
      title={item ? `Admin rule ${item.id}` : 'New admin rule'}
      verb="Save"
      submit={submit}
      onClose={onClose}
    >
      <div class="pairs">
        <Combobox label="Group" placeholder="Any group" options={ruleRoleOptions} {...bind('roleName')} />
        <Combobox label="User" placeholder="Any user" options={userOptions} {...bind('userName')} />
        <Combobox
          label="Workspace"
          placeholder="Any workspace"
          options={named(workspaces)}
          {...bind('workspace')}
        />
        <Combobox
          label="Instance"
          placeholder="Any instance"
          options={instanceOptions}
          {...bind('instance')}
        />
        <TextField label="Address range" placeholder="Any address" {...bind('addressRange')} />
        <TextField label="Priority" type="number" placeholder="Last" {...bind('priority')} />
      </div>
      <Radios label="Access" choices={accesses} {...bind('access')} />
    </FormDialog>
  );
}

function AdminRuleRemover({ item, onClose }: RemoverProps<AdminRuleRow>): VNode {
  const submit = (force: boolean): Promise<void> =>
    write('DELETE', `admin-rules/${item.id}`, undefined, { ifVersion: force ? undefined : item.version });
  return (
    <FormDialog
      title={`Delete admin rule ${item.id}?`}
      verb="Delete"
      danger
      submit={submit}
      onClose={onClose}
    >
      <p>
        {item.access}: {summaryOf(item)}
      </p>
    </FormDialog>
  );
}
