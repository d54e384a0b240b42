import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import type { HistoryEntry, HistoryPage as Entries } from '../api/types.js';
import { hrefTo, type Route } from '../state/route.js';
import { useRevision } from '../state/status.js';
import { useLoad } from '../state/use-load.js';
import { useSettled } from '../state/use-settled.js';
import { Button } from '../ui/button.js';
import { SearchBox } from '../ui/field.js';
import { formatTime } from '../ui/format.js';
import { Await, Badge, Empty } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { Pager, Table, usePaging, type Column } from '../ui/table.js';
import { Changes } from './changes.js';

const verbs = {
  insert: ['good', 'Added'],
  update: ['info', 'Changed'],
  move: ['plain', 'Moved'],
  delete: ['bad', 'Deleted'],
} as const;

function subjectOf({ subject, ruleId, action }: HistoryEntry): VNode | string {
  if (subject === 'acl') return <a href={hrefTo('acl')}>GeoServer ACL</a>;
  if (subject === 'adminRule') return `Admin rule ${ruleId}`;
  return action === 'delete' ? `Rule ${ruleId}` : <a href={hrefTo(`rules/${ruleId}`)}>Rule {ruleId}</a>;
}

const columns: Column<HistoryEntry>[] = [
  ['When', ({ at }) => <time class="nowrap">{formatTime(at)}</time>],
  ['Who', ({ actor }) => actor],
  ['Did', ({ action }) => <Badge tone={verbs[action][0]}>{verbs[action][1]}</Badge>],
  ['What', (entry) => <span class="nowrap">{subjectOf(entry)}</span>],
  ['Changes', ({ before, after }) => <Changes before={before} after={after} />],
];

export function HistoryPage({ params }: Route): VNode {
  const ruleId = params.get('rule') ?? undefined;
  const [typed, setTyped] = useState('');
  const actor = useSettled(typed.trim()) || undefined;
  const paging = usePaging(25, `${ruleId} ${actor}`);
  const query = { ruleId, actor, page: paging.offset / paging.limit, entries: paging.limit };
  const loaded = useLoad(
    (signal) => get<Entries>('history', query, signal),
    [JSON.stringify(query), useRevision()],
  );

  return (
    <Page
      title={ruleId ? `History of rule ${ruleId}` : 'History'}
      lead="Every change to the rules and the ACL, through the console or any API, newest first."
      actions={ruleId && <Button href={hrefTo('history')}>Show all changes</Button>}
    >
      <SearchBox label="Changes by this administrator" value={typed} onChange={setTyped} />
      <Await loaded={loaded}>
        {({ total, entries }) => (
          <>
            {total > 0 ? (
              <Table label="Changes" items={entries} columns={columns} />
            ) : (
              <Empty icon="clock" title={actor ? `No changes by ${actor}` : 'No changes yet'} />
            )}
            <Pager {...paging} total={total} noun="changes" />
          </>
        )}
      </Await>
    </Page>
  );
}
