import { describe, expect, test } from 'vitest';
import { found } from './found.js';
import { families, type Family } from './grammar/requests.js';
import { useTwins } from './recorded.js';
import { Trials } from './trials.js';
import type { Twins } from './twins.js';

const seed = 1;
const policyCount = 4;
const ofWps = (family: string) => family === 'process';

export async function sample(twins: Pick<Twins, 'judge'>, family: Family, count: number) {
  const trials = new Trials(seed, [family], policyCount);
  const outcomes = [];
  for (let number = 0; number < count; number++) {
    const trial = trials.at(number);
    const { served, leak } = await twins.judge(trial);
    outcomes.push({ served, leak, trial });
  }
  return outcomes;
}

/** A recorded slice of `npm run twins`, and every trial that has leaked: those of WPS, or all the others. */
export function describeSlice(name: 'services' | 'processes'): void {
  const needsWps = name === 'processes';

  describe(`the twin worlds cannot be told apart by ${name}`, () => {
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
}
