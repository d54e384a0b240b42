import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import type { Matrix } from '../api/types.js';
import { useRevision } from '../state/status.js';
import { useFields } from '../state/use-fields.js';
import { useLoad } from '../state/use-load.js';
import { useSettled } from '../state/use-settled.js';
import { SearchBox, type Choice } from '../ui/field.js';
import { Await, Empty } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { Radios } from '../ui/radios.js';
import { Pager, usePaging } from '../ui/table.js';
import { CellDialog } from './cell-dialog.js';
import { MatrixTable, type Crossing } from './matrix-table.js';

const actions: Choice<string>[] = [
  ['WMS GetMap', 'See the map'],
  ['WFS GetFeature', 'Download'],
  ['WFS Transaction', 'Edit'],
  ['WCS GetCoverage', 'Get rasters'],
];

export function MatrixPage(): VNode {
  const { values, bind } = useFields({ layers: '', roles: '', action: 'WMS GetMap' });
  const [filter, roleFilter] = [useSettled(values.layers), useSettled(values.roles)];
  const [service = '', request = ''] = values.action.split(' ');
  const [rows, columns] = [usePaging(50, `${service} ${filter}`), usePaging(12, roleFilter)];
  const [opened, setOpened] = useState<Crossing>();
  const query = {
    service,
    request,
    filter,
    offset: rows.offset,
    limit: rows.limit,
    roleFilter,
    roleOffset: columns.offset,
    roleLimit: columns.limit,
  };
  const loaded = useLoad(
    (signal) => get<Matrix>('matrix', query, signal),
    [JSON.stringify(query), useRevision()],
  );

  return (
    <Page
      fills
      title="Who sees what"
      lead="What a member of each group gets today. Rules for one user or one address range are not counted; View as shows those."
    >
      <div class="row">
        <SearchBox label="Filter layers" {...bind('layers')} />
        <SearchBox label="Filter groups" {...bind('roles')} />
        <Radios label="Action" choices={actions} {...bind('action')} />
      </div>
      <Await loaded={loaded}>
        {(matrix) => (
          <>
            {matrix.rows.length > 0 && matrix.callers.length > 0 ? (
              <MatrixTable matrix={matrix} onOpen={setOpened} />
            ) : (
              <Empty
                icon="search"
                title={
                  matrix.rows.length > 0
                    ? 'No group fits the filter'
                    : filter
                      ? 'No layer fits the filter'
                      : 'GeoServer publishes no layers'
                }
              />
            )}
            <div class="row end">
              <span class="hint grows">Choose a cell to see the rules behind it.</span>
              <Pager {...columns} total={matrix.callerCount} noun="groups" />
              <Pager {...rows} total={matrix.layerCount} noun="layers" />
            </div>
          </>
        )}
      </Await>
      {opened && (
        <CellDialog {...opened} action={{ service, request }} onClose={() => setOpened(undefined)} />
      )}
    </Page>
  );
}
