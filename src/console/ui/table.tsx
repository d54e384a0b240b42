import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './button.js';
import { formatNumber } from './format.js';

export type Column<Item> = readonly [title: string, cell: (item: Item) => ComponentChildren];

interface TableProps<Item> {
  readonly label: string;
  readonly items: readonly Item[];
  readonly columns: readonly Column<Item>[];
  readonly actions?: (item: Item) => ComponentChildren;
}

export function Table<Item extends { readonly id: number | string }>({
  label,
  items,
  columns,
  actions,
}: TableProps<Item>): VNode {
  return (
    <div class="table-frame">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(([title]) => (
              <th key={title} scope="col">
                {title}
              </th>
            ))}
            {actions && <th scope="col" aria-label="Actions" />}
          </tr>
        </thead>
        <tbody>
          {items.map((item) => (
            <tr key={item.id}>
              {columns.map(([title, cell]) => (
                <td key={title}>{cell(item)}</td>
              ))}
              {actions && <td class="actions">{actions(item)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface Paging {
  readonly offset: number;
  readonly limit: number;
  readonly moveTo: (offset: number) => void;
}

/** Goes back to the first page when the filter changes. */
export function usePaging(limit: number, filter: string): Paging {
  const [at, setAt] = useState({ filter, offset: 0 });
  return {
    limit,
    offset: at.filter === filter ? at.offset : 0,
    moveTo: (offset) => setAt({ filter, offset }),
  };
}

export function Pager({
  offset,
  limit,
  moveTo,
  total,
  noun,
}: Paging & { readonly total: number; readonly noun: string }): VNode | null {
  if (total <= limit && offset === 0) return null;
  const last = Math.min(offset + limit, total);
  return (
    <nav class="row end" aria-label={`Pages of ${noun}`}>
      <span class="hint">
        {formatNumber(Math.min(offset + 1, last))}–{formatNumber(last)} of {formatNumber(total)} {noun}
      </span>
      <Button
        icon="left"
        label={`Previous ${noun}`}
        disabled={offset === 0}
        onClick={() => moveTo(offset - limit)}
      />
      <Button
        icon="right"
        label={`Next ${noun}`}
        disabled={last === total}
        onClick={() => moveTo(offset + limit)}
      />
    </nav>
  );
}
