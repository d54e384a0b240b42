import { describe, expect, test } from 'vitest';
import { useTwins } from './recorded.js';
import { describeSlice, sample } from './slice.js';

describeSlice('processes');

describe('with no rule enforced, the twin worlds are told apart by', () => {
  const twins = useTwins('unguarded', { settings: { FENCELINE_REPORT_ONLY: 'on' } });

  test.each(['map', 'featureInfo', 'features', 'transaction', 'coverage'] as const)('%s', async (family) => {
    expect((await sample(twins, family, 8)).some(({ leak }) => leak)).toBe(true);
  });
});
