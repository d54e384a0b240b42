import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Cell, useCell } from '../state/cell.js';

const shownMs = 5_000;
const latest = new Cell<{ text: string } | undefined>(undefined);

/** Says that something worked, to the eye and to a screen reader. */
export function toast(text: string): void {
  latest.set({ text });
}

export function Toast(): VNode {
  const message = useCell(latest);
  useEffect(() => {
    const timer = setTimeout(() => latest.set(undefined), shownMs);
    return () => clearTimeout(timer);
  }, [message]);
  return (
    <div class="toast" role="status">
      {message?.text}
    </div>
  );
}
