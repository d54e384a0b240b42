import { setTimeout as sleep } from 'node:timers/promises';
import { StoreError } from '../errors.js';

/** Long enough for another node's largest restore. */
const patienceMs = 120_000;

/** Polls, because a wait inside the database would look the same as a database that has frozen. */
export async function waitForLock(tryLock: () => Promise<boolean>): Promise<void> {
  const started = performance.now();
  while (!(await tryLock())) {
    const waited = performance.now() - started;
    if (waited > patienceMs) throw new StoreError('UNAVAILABLE', 'Another writer keeps the database locked');
    await sleep(1 + Math.random() * (waited < 1000 ? 8 : 50));
  }
}
