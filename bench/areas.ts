import assert from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { during, load, user } from './support/load.js';
import { figure, report, spreadOf, timed } from './support/measure.js';
import { runtimeOf } from './support/usage.js';
import { allow, replaceRules, requests, roundArea, sees, views } from './support/workload.js';

const vertices = 100_000;
const pace = { rate: 200, connections: 16 };

/** Of every 40 requests, 28 are under the area. */
const mix = [
  ...Array.from({ length: 4 }, () => [
    ...Array(3)
      .fill([requests.tile('layer0'), requests.tile('layer1')])
      .flat(),
    requests.blank('layer1'),
    requests.masked('layer1'),
    requests.features('layer1', views.inside),
  ]).flat(),
  requests.blank('layer1'),
  requests.masked('layer1'),
  requests.capabilities('layer1'),
  requests.features('layer1'),
];

/** How long the event loop is held up while maps, features and capabilities are served under a huge area. */
export async function areas(rig, { rounds, seconds }) {
  const upstream = await rig.server('upstream', 3);
  const fenceline = await rig.fenceline(upstream.url);
  await fenceline.addUser(user, ['FIELD', 'STAFF']);
  await fenceline.addRules([
    allow('FIELD', 'layer0'),
    allow('FIELD', 'layer1', { allowedArea: roundArea(vertices) }),
  ]);
  await load(fenceline.origin, mix, { ...pace, seconds });

  await measure('mixed load', fenceline, () => delay(rounds * seconds * 1000));
  for (const [what, roles] of Object.entries({
    'a new area': ['FIELD'],
    'a new union of two': ['FIELD', 'STAFF'],
  })) {
    // Made beforehand, since this process also generates the load.
    const edits = Array.from({ length: rounds }, () =>
      roles.map((role) => allow(role, 'layer2', { allowedArea: roundArea(vertices, Math.random()) })),
    );
    const firstUses = [];
    await measure(`the same, with ${what} every ${seconds} s`, fenceline, async () => {
      for (const rules of edits) {
        const pause = delay(seconds * 1000);
        await replaceRules(fenceline, 'layer2', rules);
        firstUses.push(await timed(async () => assert(await sees(fenceline, 'layer2'))));
        await pause;
      }
    });
    report(`  the first map under ${what}`, spreadOf(firstUses));
  }
}

async function measure(what, fenceline, work) {
  await runtimeOf(fenceline);
  const [, answers] = await during(work, fenceline.origin, mix, pace);
  const { p99, worst } = (await runtimeOf(fenceline)).delay;
  report(what, `event-loop delay p99 ${figure(p99)} ms, worst ${figure(worst)} ms`, p99 < 50);
  report(
    '  its answers',
    `${figure(answers.rate)} a second, median ${figure(answers.median)} ms, p99 ${figure(answers.p99)} ms`,
  );
}
