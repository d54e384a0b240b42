import assert from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values) => quantile(values, 0.5);
export const worst = (values) => quantile(values, 1);

/** In milliseconds. */
export async function timed(work) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/**
 * Runs the contenders in turn, round after round, after one round to warm up. `measure` gives named
 * figures, and the result holds the median of each for each contender. Absent contenders are left out.
 */
export async function alternate(contenders, rounds, measure) {
  const entries = Object.entries(contenders).filter(([, contender]) => contender);
  const results = new Map(entries.map(([name]) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, contender] of round % 2 ? entries.toReversed() : entries) {
      const figures = await measure(contender, round);
      if (round > 0) results.get(name).push(figures);
    }
  }
  return Object.fromEntries([...results].map(([name, byRound]) => [name, mediansOf(byRound)]));
}

function mediansOf(byRound) {
  return Object.fromEntries(
    Object.keys(byRound[0]).map((key) => [key, median(byRound.map((all) => all[key]))]),
  );
}

export async function until(holds) {
  const deadline = performance.now() + 60_000;
  while (!(await holds())) {
    assert(performance.now() < deadline, 'Gave up waiting');
    await delay(2);
  }
}

/** To three significant digits, or whole. */
export const figure = (value) =>
  value.toLocaleString(
    'en',
    Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );

export const spreadOf = (times) => `median ${figure(median(times))} ms, worst ${figure(worst(times))} ms`;

/** Prints one result, and whether it meets its target if it has one. */
export function report(what, result, met = undefined) {
  console.log(`  ${what.padEnd(58)} ${result}${met === undefined ? '' : met ? '  [met]' : '  [MISSED]'}`);
}

export const skip = (reason) => console.log(`  SKIPPED: ${reason}`);
