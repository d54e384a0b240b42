import { setImmediate as nextTurn } from 'node:timers/promises';

const sliceMs = 5;
let sliceStart = 0;

/** Await this in a long loop: every few milliseconds it lets the event loop serve requests. */
export async function pace(): Promise<void> {
  if (performance.now() - sliceStart < sliceMs) return;
  await nextTurn();
  sliceStart = performance.now();
}

/** Hands the items to `work` a statement's worth at a time. */
export async function inChunks<T>(items: readonly T[], work: (chunk: T[]) => unknown): Promise<void> {
  const size = 250;
  for (let start = 0; start < items.length; start += size) {
    await work(items.slice(start, start + size));
    await pace();
  }
}
