import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { RuleRow } from '../api/types.js';
import { go, hrefTo } from '../state/route.js';
import { counted, formatNumber } from '../ui/format.js';
import { ErrorNotice } from '../ui/notice.js';
import { DeleteRule } from './delete-rule.js';
import { RuleLine } from './rule-line.js';
import { useCursor } from './use-cursor.js';
import { useDrag } from './use-drag.js';
import type { FindingsByRule } from './use-findings.js';
import { useRows } from './use-rows.js';
import { rowHeight, useViewport } from './use-viewport.js';

interface RuleTableProps {
  readonly filter: string;
  readonly findings: FindingsByRule;
  /** The row to select when it is known. */
  readonly startAt?: number;
  readonly empty: (total: number) => ComponentChildren;
}

const titles = ['', 'Priority', 'Rule', 'Access', 'Who', 'What', 'Limits and findings', ''];

/** Draws only the rows in sight, so that its cost does not depend on the number of rules. */
export function RuleTable({ filter, findings, startAt, empty }: RuleTableProps): VNode {
  const viewport = useViewport();
  const loaded = useRows(filter, viewport.first, viewport.last);
  const rows = loaded.value;
  const count = rows?.matched ?? 0;
  const cursor = useCursor(filter, viewport.reveal);
  const { drag, start } = useDrag(viewport.ref, count);
  const [doomed, setDoomed] = useState<RuleRow>();
  const within = (index: number): number => Math.max(Math.min(index, count - 1), 0);
  const selected = within(cursor.index);

  useEffect(() => cursor.select(0), [filter]);
  useEffect(() => {
    if (startAt === undefined || !rows) return;
    cursor.select(startAt);
    viewport.ref.current?.parentElement?.focus();
  }, [startAt, rows === undefined]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey) return;
    const page = viewport.visibleRows - 1;
    const step = new Map(
      Object.entries({ ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -count, End: count }),
    ).get(event.key);
    const rule = cursor.carried ?? rows?.at(selected);
    if (step !== undefined && !event.shiftKey && !event.altKey) cursor.select(within(selected + step));
    else if (!rule) return;
    else if (step !== undefined) cursor.move(rule, selected, within(selected + step));
    else if (event.key === 'Enter') go(hrefTo(`rules/${rule.id}`));
    else if (event.key === 'd') go(hrefTo('rules/new', { copy: rule.id }));
    else if (event.key === 'Delete' || event.key === 'Backspace') setDoomed(rule);
    else return;
    event.preventDefault();
  }

  const indexes = Array.from(
    { length: Math.min(viewport.last, count) - viewport.first },
    (_, at) => viewport.first + at,
  );
  return (
    <>
      <ErrorNotice error={loaded.error} retry={loaded.reload} />
      <ErrorNotice error={cursor.error} />
      <div
        class="rule-table"
        role="grid"
        aria-label="Rules"
        aria-rowcount={count + 1}
        aria-activedescendant={`rule-row-${selected}`}
        aria-describedby="rule-keys"
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div class="rule-line head" role="row" aria-rowindex={1}>
          {titles.map((title, at) => (
            <div key={at} role="columnheader">
              {title}
            </div>
          ))}
        </div>
        <div
          ref={viewport.ref}
          class="rule-scroller"
          tabIndex={-1}
          onFocus={(event) => event.currentTarget.parentElement?.focus()}
        >
          <div role="rowgroup" style={{ height: `${count * rowHeight}px` }}>
            {indexes.map((index) => (
              <RuleLine
                key={index}
                index={index}
                rule={rows?.at(index)}
                findings={findings.get(rows?.at(index)?.id ?? -1)}
                selected={index === selected}
                dragged={index === drag?.from}
                onSelect={() => cursor.select(index)}
                onGrab={(event, rule) => start(event, index, (to) => cursor.move(rule, index, to))}
                onDelete={setDoomed}
              />
            ))}
            {drag && <div class="drop-line" style={{ top: `${drag.gap * rowHeight}px` }} />}
          </div>
          {rows && count === 0 && empty(rows.total)}
        </div>
      </div>
      <footer class="row spread hint">
        <span role="status">
          {rows &&
            `${count === rows.total ? '' : `${formatNumber(count)} of `}${counted(rows.total, 'rule')}`}
        </span>
        <span id="rule-keys">
          <kbd>↑</kbd> <kbd>↓</kbd> select · with <kbd>Shift</kbd> move · <kbd>Enter</kbd> edit · <kbd>D</kbd>{' '}
          duplicate · <kbd>Del</kbd> delete
        </span>
      </footer>
      {doomed && (
        <DeleteRule
          rule={doomed}
          onClose={() => setDoomed(undefined)}
          onDeleted={() => cursor.select(selected)}
        />
      )}
    </>
  );
}
