import { expect, test } from 'vitest';
import { CheckQueue } from '../../src/identity/check-queue.js';
import { Failures, tolerated } from '../../src/identity/failures.js';

const guesser = { user: 'ann', source: 'a' };

function blockedQueue(failures = new Failures()) {
  const queue = new CheckQueue(failures, { slots: 1, restMs: 0 });
  let unblock;
  void queue.run(guesser, () => new Promise((resolve) => (unblock = () => resolve(true))));
  const run = (attempt) => queue.run(attempt, async () => 'ran').catch(({ status }) => status);
  return { run, unblock };
}

const countOf = (results, value) => results.filter((result) => result === value).length;

test('a flood from one address is cut short, and not at the cost of others there', async () => {
  const failures = new Failures();
  for (let n = 0; n < tolerated; n++) failures.record(guesser);
  const { run, unblock } = blockedQueue(failures);
  const flood = Array.from({ length: 300 }, () => run(guesser));
  const neighbour = run({ user: 'bob', source: 'a' });
  unblock();
  expect(await neighbour).toBe('ran');
  expect(countOf(await Promise.all(flood), 'ran')).toBe(127);
});

test('a full queue still has room for a newcomer', async () => {
  const { run, unblock } = blockedQueue();
  const flood = Array.from({ length: 600 }, (_, n) => run({ user: `user ${n}`, source: 'a' }));
  const newcomer = run({ user: 'bob', source: 'b' });
  unblock();
  expect(await newcomer).toBe('ran');
  expect(countOf(await Promise.all(flood), 429)).toBe(89);
});

test('a check that throws frees its slot', async () => {
  const queue = new CheckQueue(new Failures(), { slots: 1, restMs: 0 });
  await expect(queue.run(guesser, () => Promise.reject(new Error('down')))).rejects.toThrow('down');
  expect(queue.isIdle).toBe(true);
});
