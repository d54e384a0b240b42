import { describe, expect, test } from 'vitest';
import { found } from './found.js';
import { families, type Family } from './grammar/requests.js';
import { useTwins } from './recorded.js';
import { Trials } from './trials.js';
import type { Twins } from './twins.js';

// A recorded slice of `npm run twins`, and every trial that has leaked.

const seed = 1;
const policyCount = 4;
const ofWps = (family: string) => family === 'process';

async function sample(twins: Pick<Twins, 'judge'>, family: Family, count: number) {
  const trials = new Trials(seed, [family], policyCount);
  const outcomes = [];
  for (let number = 0; number < count; number++) {
    const trial = trials.at(number);
    const { served, leak } = await twins.judge(trial);
    outcomes.push({ served, leak, trial });
  }
  return outcomes;
}

describe.each([
  { name: 'services', needsWps: false },
  { name: 'processes', needsWps: true },
])('the twin worlds cannot be told apart by $name', ({ name, needsWps }) => {
  const twins = useTwins(name, { needsWps });

  test.each(Object.keys(families).filter((family) => ofWps(family) === needsWps))(
    '%s',
    async (family: Family) => {
      const outcomes = await sample(twins, family, Math.max(2 * Math.ceil(families[family][0]), 8));
      expect(outcomes.filter(({ leak }) => leak)).toEqual([]);
      expect(outcomes.some(({ served }) => served)).toBe(true);
    },
  );

  test.each(Object.entries(found()).filter(([, { family }]) => ofWps(family) === needsWps))(
    '%s',
    async (_, trial) => {
      expect((await twins.judge(trial)).leak).toBeUndefined();
    },
  );
});

describe('with no rule enforced, the twin worlds are told apart by', () => {
  const twins = useTwins('unguarded', { settings: { FENCELINE_REPORT_ONLY: 'on' } });

  test.each(['map', 'featureInfo', 'features', 'transaction', 'coverage'] as const)('%s', async (family) => {
    expect((await sample(twins, family, 8)).some(({ leak }) => leak)).toBe(true);
  });
});
