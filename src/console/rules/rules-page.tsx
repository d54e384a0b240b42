import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import { Cell, useCell } from '../state/cell.js';
import { hrefTo, type Route } from '../state/route.js';
import { useLoad } from '../state/use-load.js';
import { useSettled } from '../state/use-settled.js';
import { Button } from '../ui/button.js';
import { SearchBox } from '../ui/field.js';
import { counted } from '../ui/format.js';
import { Empty } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { RuleTable } from './rule-table.js';
import { useFindings } from './use-findings.js';

/** Outlives a visit to the editor. */
const search = new Cell('');
/** As many ids as fit in an address. */
const mostFlagged = 1000;

export function RulesPage({ params }: Route): VNode {
  const typed = useCell(search);
  const words = useSettled(typed);
  const findings = useFindings();
  const [wantsFlagged, setWantsFlagged] = useState(false);
  const flagged = wantsFlagged ? [...findings.keys()].slice(0, mostFlagged) : [];
  const filter = [words, ...flagged.sort((a, b) => a - b).map((id) => `#${id}`)].join(' ').trim();

  const shown = params.get('show');
  const startAt = useLoad(
    () => (shown && !filter ? get<{ index: number }>(`rules/${Number(shown)}`) : undefined),
    [shown],
  ).value?.index;

  const add = (
    <Button kind="primary" icon="plus" href={hrefTo('rules/new')}>
      New rule
    </Button>
  );
  const empty = (total: number): VNode =>
    total > 0 ? (
      <Empty
        icon="search"
        title="No rule fits the filter"
        action={<Button onClick={() => search.set('')}>Clear the filter</Button>}
      />
    ) : (
      <Empty icon="rules" title="No rules yet, so everything is denied" action={add}>
        Start with a rule that allows one group to see one layer. You can draw the region that it is limited
        to.
      </Empty>
    );

  return (
    <Page
      fills
      title="Rules"
      lead="Read from the top, for each of a caller's groups. The first ALLOW or DENY that matches decides; with none, access is denied."
      actions={add}
    >
      <div class="row">
        <SearchBox
          label="Filter by group, user, layer, service or #id"
          value={typed}
          onChange={(text) => search.set(text)}
        />
        {findings.size > 0 && (
          <Button icon="warning" pressed={wantsFlagged} onClick={() => setWantsFlagged(!wantsFlagged)}>
            {counted(findings.size, 'rule')} with findings
          </Button>
        )}
      </div>
      <RuleTable filter={filter} findings={findings} startAt={startAt} empty={empty} />
    </Page>
  );
}
