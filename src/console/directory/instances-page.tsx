import type { VNode } from 'preact';
import type { ShownInstance } from '../api/types.js';
import { useCell } from '../state/cell.js';
import { status } from '../state/status.js';
import { useFields } from '../state/use-fields.js';
import { TextField } from '../ui/field.js';
import { Badge } from '../ui/notice.js';
import { EntityEditor, EntityRemover } from './entity-dialogs.js';
import { ListPage, type EditorProps } from './list-page.js';

export function InstancesPage(): VNode {
  const own = useCell(status)?.instance;
  return (
    <ListPage<ShownInstance>
      title="Instances"
      lead={`The GeoServers that share these rules. This proxy guards the one named ${own}.`}
      noun="instance"
      icon="server"
      path="instances"
      whenEmpty={`One GeoServer needs none. Where the settings name no upstream, the instance ${own} supplies its address and login.`}
      nameOf={({ name }) => name}
      columns={[
        [
          'Name',
          ({ name }) => (
            <>
              <strong>{name}</strong> {name === own && <Badge tone="info">This proxy</Badge>}
            </>
          ),
        ],
        ['Description', ({ description }) => description],
        ['Address', ({ baseUrl }) => baseUrl],
        ['Login', ({ userName }) => userName],
      ]}
      Editor={InstanceEditor}
      Remover={EntityRemover}
    />
  );
}

function InstanceEditor({ item, onClose }: EditorProps<ShownInstance>): VNode {
  const { description = '', baseUrl = '', userName = '' } = item ?? {};
  const { values, bind } = useFields({ description, baseUrl, userName, password: '' });
  return (
    <EntityEditor
      noun="instance"
      item={item}
      fields={{ ...values, password: values.password || undefined }}
      onClose={onClose}
    >
      <TextField label="Description" {...bind('description')} />
      <TextField label="Address" placeholder="http://localhost:8080/geoserver" {...bind('baseUrl')} />
      <div class="pairs">
        <TextField label="GeoServer user" hint="For reading the catalog." {...bind('userName')} />
        <TextField
          label="Password"
          type="password"
          autocomplete="new-password"
          hint={item?.hasPassword && 'Empty keeps the present one.'}
          {...bind('password')}
        />
      </div>
    </EntityEditor>
  );
}
