import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import type { ShownDenial } from '../api/types.js';
import { useLoad } from '../state/use-load.js';
import { Button } from '../ui/button.js';
import { SearchBox } from '../ui/field.js';
import { formatTime } from '../ui/format.js';
import { Await, Badge, Empty } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { Table, type Column } from '../ui/table.js';
import { DenialDialog, deniedLayers } from './denial-dialog.js';

const callerOf = ({ user }: ShownDenial): string => user ?? 'Anonymous';
const requestOf = ({ service, request }: ShownDenial): string => [service, request].join(' ');
const targetOf = (denial: ShownDenial): string => deniedLayers(denial).join(', ') || (denial.reason ?? '');

const columns: Column<ShownDenial>[] = [
  ['When', ({ time }) => <time class="nowrap">{formatTime(time)}</time>],
  ['Who', (denial) => <strong>{callerOf(denial)}</strong>],
  ['From', ({ ip }) => ip],
  ['Request', requestOf],
  [
    'Refused',
    (denial) => (
      <>
        {targetOf(denial)}{' '}
        {denial.decision === 'would-deny' && <Badge tone="warn">Served: report-only</Badge>}
      </>
    ),
  ],
];

export function DenialsPage(): VNode {
  const loaded = useLoad(() => get<{ denials: ShownDenial[] }>('denials'), []);
  const [filter, setFilter] = useState('');
  const [opened, setOpened] = useState<ShownDenial>();

  function show({ denials }: { denials: ShownDenial[] }): VNode {
    if (denials.length === 0) {
      return (
        <Empty icon="ban" title="Nothing has been denied lately">
          When somebody says that a layer is missing, ask them to try again, and their request will be here.
        </Empty>
      );
    }
    const wanted = filter.trim().toLowerCase();
    const items = denials.filter((denial) =>
      [callerOf(denial), denial.ip, requestOf(denial), targetOf(denial)]
        .join(' ')
        .toLowerCase()
        .includes(wanted),
    );
    return (
      <>
        <SearchBox label="Filter denials" value={filter} onChange={setFilter} />
        {items.length === 0 && <Empty icon="search" title="No denial fits the filter" />}
        {items.length > 0 && (
          <Table
            label="Denials"
            items={items}
            columns={columns}
            actions={(denial) => <Button onClick={() => setOpened(denial)}>Explain</Button>}
          />
        )}
      </>
    );
  }

  return (
    <Page
      title="Denials"
      lead="The latest requests that this proxy refused since it started. The audit log holds them all."
      actions={
        <Button icon="refresh" busy={loaded.loading} onClick={loaded.reload}>
          Refresh
        </Button>
      }
    >
      <Await loaded={loaded}>{show}</Await>
      {opened && <DenialDialog denial={opened} onClose={() => setOpened(undefined)} />}
    </Page>
  );
}
