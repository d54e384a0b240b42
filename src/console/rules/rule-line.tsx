import type { VNode } from 'preact';
import type { Finding, RuleRow } from '../api/types.js';
import { go, hrefTo } from '../state/route.js';
import { Button } from '../ui/button.js';
import { classes } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { Badge } from '../ui/notice.js';
import { rowHeight } from './use-viewport.js';
import { AccessBadge, conditionsOf, layersOf, limitNames, requestsOf, whoOf } from './wording.js';

interface RuleLineProps {
  readonly index: number;
  /** Absent while it loads. */
  readonly rule?: RuleRow;
  readonly findings?: readonly Finding[];
  readonly selected: boolean;
  readonly dragged: boolean;
  readonly onSelect: () => void;
  readonly onGrab: (event: PointerEvent, rule: RuleRow) => void;
  readonly onDelete: (rule: RuleRow) => void;
}

export function RuleLine({
  index,
  rule,
  findings = [],
  selected,
  dragged,
  onSelect,
  onGrab,
  onDelete,
}: RuleLineProps): VNode {
  const row = {
    id: `rule-row-${index}`,
    role: 'row',
    'aria-rowindex': index + 2,
    'aria-selected': selected,
    style: { top: `${index * rowHeight}px` },
  } as const;
  if (!rule) return <div {...row} class="rule-line pending" />;
  const href = hrefTo(`rules/${rule.id}`);
  const tabIndex = selected ? 0 : -1;
  const [worst] = findings;
  return (
    <div
      {...row}
      class={classes('rule-line', dragged && 'dragged')}
      onClick={onSelect}
      onDblClick={() => go(href)}
    >
      <div
        role="gridcell"
        class="grip"
        title="Drag to reorder"
        onPointerDown={(event) => onGrab(event, rule)}
      >
        <Icon name="grip" />
      </div>
      <div role="gridcell" class="muted">
        {rule.priority}
      </div>
      <div role="gridcell">
        <a href={href} tabIndex={-1}>
          #{rule.id}
        </a>
      </div>
      <div role="gridcell">
        <AccessBadge access={rule.access} />
      </div>
      <TwoLines first={whoOf(rule)} second={conditionsOf(rule)} />
      <TwoLines first={layersOf(rule)} second={requestsOf(rule)} />
      <div role="gridcell">
        <div class="line">
          {rule.limitedBy.map((kind) => (
            <Badge key={kind} tone="plain">
              {limitNames[kind]}
            </Badge>
          ))}
        </div>
        {worst && (
          <div
            class={`line finding ${worst.level}`}
            title={findings.map(({ message }) => message).join('\n')}
          >
            <Icon name={worst.level === 'note' ? 'info' : 'warning'} /> {worst.message}
          </div>
        )}
      </div>
      <div role="gridcell" class="actions">
        <Button kind="quiet" icon="edit" label={`Edit rule ${rule.id}`} href={href} tabIndex={tabIndex} />
        <Button
          kind="quiet"
          icon="copy"
          label={`Duplicate rule ${rule.id}`}
          href={hrefTo('rules/new', { copy: rule.id })}
          tabIndex={tabIndex}
        />
        <Button
          kind="quiet"
          icon="trash"
          label={`Delete rule ${rule.id}`}
          tabIndex={tabIndex}
          onClick={() => onDelete(rule)}
        />
      </div>
    </div>
  );
}

function TwoLines({ first, second }: { readonly first: string; readonly second: string }): VNode {
  return (
    <div role="gridcell" title={`${first}\n${second}`.trim()}>
      <div class="line">{first}</div>
      <div class="line hint">{second}</div>
    </div>
  );
}
