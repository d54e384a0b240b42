import { get } from '../api/client.js';
import type { Status } from '../api/types.js';
import { Cell, useCell } from './cell.js';

const pollMs = 5_000;

export const status = new Cell<Status | undefined>(undefined);
export const unreachable = new Cell(false);
const revision = new Cell(0);
let asked = 0;
let shown = 0;

export async function refreshStatus(): Promise<void> {
  const turn = ++asked;
  const answer = await get<Status>('status').catch(() => undefined);
  if (turn < shown) return;
  shown = turn;
  unreachable.set(!answer);
  if (!answer) return;
  status.set(answer);
  revision.set(answer.store.revision);
}

/** Until the returned function is called. */
export function pollStatus(): () => void {
  let timer: number | undefined;
  let stopped = false;
  async function poll(): Promise<void> {
    if (!document.hidden || !status.value) await refreshStatus();
    if (!stopped) timer = window.setTimeout(() => void poll(), pollMs);
  }
  void poll();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}

/** Changes with every write to the store, whoever made it. */
export function useRevision(): number {
  return useCell(revision);
}
