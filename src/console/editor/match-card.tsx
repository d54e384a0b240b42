import type { VNode } from 'preact';
import { among, layerOption, named, ruleRoleOptions, userOptions } from '../api/options.js';
import type { CatalogListing } from '../api/types.js';
import { RefreshCatalog } from '../operations/refresh-catalog.js';
import type { Fields } from '../state/use-fields.js';
import { Combobox } from '../ui/combobox.js';
import { TextField } from '../ui/field.js';
import { Notice } from '../ui/notice.js';
import { Card } from '../ui/page.js';
import { isAny, type Draft } from './draft.js';
import { requestsOfService, services } from './services.js';

interface MatchCardProps {
  readonly form: Fields<Draft>;
  readonly catalog?: CatalogListing;
  readonly isPublished: boolean;
}

export function MatchCard({ form: { values, bind, change }, catalog, isPublished }: MatchCardProps): VNode {
  const { workspace, layer, service, request, subfield } = values;
  const layers = (catalog?.layers ?? []).filter(
    (entry) => isAny(workspace) || entry.workspace === workspace.trim(),
  );

  /** A rule names the workspace apart, and people type `workspace:layer`. */
  function typeLayer(text: string): void {
    const [, prefix, name] = /^([^:]+):(.*)$/.exec(text.trimStart()) ?? [];
    const isWorkspace =
      prefix !== undefined &&
      (isAny(workspace) || prefix === workspace || catalog?.workspaces.includes(prefix));
    change(isWorkspace ? { workspace: prefix, layer: name } : { layer: text });
  }
  return (
    <Card title="Who and what" lead="An empty field matches anything.">
      <div class="pairs">
        <Combobox label="Group" placeholder="Any group" options={ruleRoleOptions} {...bind('roleName')} />
        <Combobox label="User" placeholder="Any user" options={userOptions} {...bind('userName')} />
        <Combobox
          label="Workspace"
          placeholder="Any workspace"
          options={named(catalog?.workspaces ?? [])}
          {...bind('workspace')}
        />
        <Combobox
          label="Layer"
          placeholder="Any layer"
          options={(typed) => among(layers.map(layerOption))(typed)}
          value={layer}
          onChange={typeLayer}
          onPick={({ entry }) => change({ workspace: entry.workspace ?? '', layer: entry.name })}
        />
        <Combobox label="Service" placeholder="Any service" options={named(services)} {...bind('service')} />
        <Combobox
          label="Request"
          placeholder="Any request"
          options={named(requestsOfService(service))}
          {...bind('request')}
        />
        {(/^wps$/i.test(service) || subfield) && (
          <TextField label="Process" placeholder="Any process" {...bind('subfield')} />
        )}
      </div>
      {catalog && !isPublished && !(isAny(workspace) && isAny(layer)) && (
        <Notice tone="warn" actions={<RefreshCatalog />}>
          GeoServer publishes nothing of this name yet. The rule can be saved all the same.
        </Notice>
      )}
      {values.access === 'LIMIT' && !(isAny(service) && isAny(request)) && (
        <Notice tone="warn">
          Other services and requests will not be limited by this rule, and may show the same data.
        </Notice>
      )}
    </Card>
  );
}
