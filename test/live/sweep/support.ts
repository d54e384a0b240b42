import { beforeAll } from 'vitest';
import { useLive } from '../support/index.js';
import type { LiveOptions } from '../support/fenceline.js';
import { passingThrough } from './controls.js';
import { Judge, type Ask } from './judge.js';
import { limits, rulesOf, type Limit } from './limits.js';
import type { Probe } from './probes/model.js';

/** A Fenceline with a user for each limit, and the sweep's judge. */
export function useJudge(testFileUrl: string, options?: LiveOptions) {
  const live = useLive(testFileUrl, options);
  let judge: Judge;
  beforeAll(async () => {
    for (const limit of Object.values(limits)) {
      await live.addUser(limit.name, [limit.name]);
      await live.addRules(...rulesOf(limit));
    }
    judge = new Judge(live.geoserver);
  });

  const throughFenceline: Ask = (request, { name }) => live.fetch(request.path, { ...request, as: name });
  return {
    live,
    examine: (probe: Probe, limit: Limit, ask = throughFenceline) => judge.examine(probe, limit, ask),
    /** Judges a proxy that passes everything on, which the recorder is. */
    examineUnguarded: (probe: Probe, limit: Limit) =>
      judge.examine(probe, limit, passingThrough(live.geoserver.url)),
  };
}
