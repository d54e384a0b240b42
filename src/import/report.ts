import type { Change, Report } from './model.js';

const signs = { add: '+', change: '~', remove: '-' } as const;
const outcomes = { add: 'added', change: 'changed', remove: 'removed', keep: 'unchanged' } as const;

/** A line for each change. */
export function changeLines({ changes }: Report): string[] {
  return changes.flatMap(({ action, kind, name }) =>
    action === 'keep' ? [] : `${signs[action]} ${kind} ${name}`,
  );
}

/** A line for each kind, such as `rules: 3 added, 1 unchanged`. */
export function summaryLines({ changes }: Report): string[] {
  const counts = new Map<string, Map<Change['action'], number>>();
  for (const { kind, action } of changes) {
    const byAction = counts.get(kind) ?? new Map<Change['action'], number>();
    counts.set(kind, byAction.set(action, (byAction.get(action) ?? 0) + 1));
  }
  return [...counts].map(([kind, byAction]) => {
    const parts = [...byAction].map(([action, count]) => `${count} ${outcomes[action]}`);
    return `${kind === 'catalog mode' ? kind : `${kind}s`}: ${parts.join(', ')}`;
  });
}
