import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CatalogEntry, Matrix } from '../api/types.js';
import { limitNames } from '../rules/wording.js';
import { Icon } from '../ui/icon.js';
import { titleOf, type MatrixCaller } from './callers.js';

export interface Crossing {
  readonly layer: CatalogEntry;
  readonly caller: MatrixCaller;
}

const steps = new Map(
  Object.entries({ ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }),
);
const looks = { allow: ['check', 'all'], limit: ['polygon', ''], deny: ['close', 'none'] } as const;

/** One stop for Tab, and the arrow keys inside. */
export function MatrixTable({
  matrix: { callers, rows },
  onOpen,
}: {
  readonly matrix: Matrix;
  readonly onOpen: (crossing: Crossing) => void;
}): VNode {
  const [focused, setFocused] = useState({ row: 0, column: 0 });
  const [row, column] = [
    Math.min(focused.row, rows.length - 1),
    Math.min(focused.column, callers.length - 1),
  ];

  function step(event: KeyboardEvent, body: HTMLTableSectionElement): void {
    const [down, across] = steps.get(event.key) ?? [];
    if (down === undefined || across === undefined) return;
    event.preventDefault();
    body.rows[row + down]?.querySelectorAll('button')[column + across]?.focus();
  }

  return (
    <div class="table-frame matrix">
      <table role="grid" aria-label="Layers by group">
        <thead>
          <tr>
            <th scope="col">Layer</th>
            {callers.map((caller, at) => (
              <th key={at} scope="col">
                {titleOf(caller)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody onKeyDown={(event) => step(event, event.currentTarget)}>
          {rows.map(({ layer, cells }, y) => (
            <tr key={`${layer.kind} ${layer.qualifiedName}`}>
              <th scope="row">
                {layer.qualifiedName} {layer.kind === 'group' && <span class="hint">group</span>}
              </th>
              {callers.map((caller, x) => {
                const { decision = 'deny', limitedBy = [] } = cells[x] ?? {};
                const [icon, word] = looks[decision];
                const text = word || limitedBy.map((kind) => limitNames[kind]).join(', ');
                return (
                  <td key={x}>
                    <button
                      type="button"
                      class={decision}
                      aria-label={`${titleOf(caller)} on ${layer.qualifiedName}: ${text}`}
                      tabIndex={x === column && y === row ? 0 : -1}
                      onFocus={() => setFocused({ row: y, column: x })}
                      onClick={() => onOpen({ layer, caller })}
                    >
                      <Icon name={icon} /> {text}
                    </button>
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
