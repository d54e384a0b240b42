import { useRef, useState } from 'preact/hooks';
import { get } from '../api/client.js';
import type { Listing, RuleRow } from '../api/types.js';
import { write } from '../api/write.js';
import { toast } from '../ui/toast.js';

interface Cursor {
  readonly index: number;
  /** The rule that is being moved, which the rows may not show at this index yet. */
  readonly carried?: RuleRow;
  readonly error?: unknown;
  readonly select: (index: number) => void;
  readonly move: (rule: RuleRow, from: number, to: number) => void;
}

/** The selected row. Moves run in turn, so that no key press is lost while one is saved. */
export function useCursor(filter: string, reveal: (index: number) => void): Cursor {
  const [at, setAt] = useState<Pick<Cursor, 'index' | 'carried' | 'error'>>({ index: 0 });
  const queue = useRef(Promise.resolve());

  function select(index: number, carried?: RuleRow): void {
    setAt({ index, carried });
    reveal(index);
  }

  async function save({ id }: RuleRow, from: number, to: number): Promise<void> {
    const [other] = (await get<Listing<RuleRow>>('rules', { filter, offset: to, limit: 1 })).items;
    if (!other || other.id === id) return;
    const side = to < from ? 'before' : 'after';
    await write('POST', `rules/${id}/move`, { place: { [side]: other.id } });
    toast(`Rule ${id} now comes ${side} rule ${other.id}`);
  }

  function move(rule: RuleRow, from: number, to: number): void {
    if (from === to) return;
    select(to, rule);
    queue.current = queue.current
      .then(() => save(rule, from, to))
      .catch((error: unknown) => setAt({ index: from, error }));
  }
  return { ...at, select, move };
}
