import type { VNode } from 'preact';
import type { ShownGroup } from '../api/types.js';
import { hrefTo } from '../state/route.js';
import { useFields } from '../state/use-fields.js';
import { Button } from '../ui/button.js';
import { Checkbox } from '../ui/field.js';
import { counted } from '../ui/format.js';
import { Badge } from '../ui/notice.js';
import type { Column } from '../ui/table.js';
import { memberOf, viewAsHref } from '../view-as/identity.js';
import { EntityEditor, EntityRemover } from './entity-dialogs.js';
import { ListPage, type EditorProps } from './list-page.js';

const columns: Column<ShownGroup>[] = [
  ['Name', ({ name }) => <strong>{name}</strong>],
  ['Members', ({ members }) => counted(members, 'user')],
  [
    'State',
    ({ enabled }) => <Badge tone={enabled ? 'good' : 'bad'}>{enabled ? 'Enabled' : 'Disabled'}</Badge>,
  ],
];

export function GroupsPage(): VNode {
  return (
    <ListPage
      title="Groups"
      lead="A group is what GeoServer calls a role. A user in several groups gets the most that any of them allows."
      noun="group"
      icon="group"
      path="groups"
      whenEmpty="Add a group, put users in it, and write rules for the group as a whole."
      nameOf={({ name }) => name}
      columns={columns}
      moreActions={({ name }) => (
        <>
          <Button
            kind="quiet"
            icon="plus"
            label={`New rule for ${name}`}
            href={hrefTo('rules/new', { role: name })}
          />
          <Button
            kind="quiet"
            icon="eye"
            label={`View as ${name}`}
            href={viewAsHref({ identities: [memberOf(name)] })}
          />
        </>
      )}
      Editor={GroupEditor}
      Remover={EntityRemover}
    />
  );
}

function GroupEditor({ item, onClose }: EditorProps<ShownGroup>): VNode {
  const { values, bind } = useFields({ enabled: item?.enabled ?? true });
  return (
    <EntityEditor noun="group" item={item} fields={values} onClose={onClose}>
      <Checkbox label="Enabled" hint="The rules of a disabled group apply to nobody." {...bind('enabled')} />
    </EntityEditor>
  );
}
