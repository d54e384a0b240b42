import fc from 'fast-check';
import { pick } from './grammar/choice.js';
import { requestsOf, type Family } from './grammar/requests.js';
import { plainPolicy, policies, type Policy } from './policies.js';
import { catalogs, type Trial, type Twins } from './twins.js';

/** The trials of one seed. Each can be made again from the seed and its number. */
export class Trials {
  readonly policies: Policy[];
  private readonly arbitrary: fc.Arbitrary<Trial>;

  constructor(
    private readonly seed: number,
    families: readonly Family[],
    policyCount: number,
  ) {
    // Rules take long to write, so trials share a few policies.
    this.policies = [plainPolicy, ...fc.sample(policies, { seed, numRuns: policyCount - 1, unbiased: true })];
    this.arbitrary = fc
      .tuple(pick(...this.policies), pick(...catalogs), requestsOf(families))
      .map(([policy, catalog, request]) => ({ policy, catalog, ...request }) as Trial);
  }

  at(number: number): Trial {
    return fc.sample(this.arbitrary, this.parameters(number))[0];
  }

  /** The smallest trial that still leaks, as far as a bounded search finds. */
  async shrink(number: number, twins: Twins): Promise<Trial | undefined> {
    const { family } = this.at(number);
    let tries = 600;
    const holds = async (trial: Trial) =>
      trial.family !== family || tries-- <= 0 || !(await twins.judge(trial)).leak;
    return (await fc.check(fc.asyncProperty(this.arbitrary, holds), this.parameters(number)))
      .counterexample?.[0];
  }

  private parameters(number: number) {
    return {
      seed: (Math.imul(this.seed, 0x9e3779b1) + Math.imul(number, 0x85ebca6b)) | 0,
      numRuns: 1,
      unbiased: true,
    };
  }
}
