import assert from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, during, user } from './support/load.js';
import { figure, median, report, skip } from './support/measure.js';
import { memoryOf, runtimeOf } from './support/usage.js';
import {
  allow,
  otherRules,
  replaceRules,
  requests,
  roundArea,
  sees,
  withoutOwner,
} from './support/workload.js';

const pace = { rate: 200, connections: 8, tolerate: true };
const editEveryMs = 500;
const periods = 5;

const mix = [
  ...Array(7)
    .fill([requests.tile('layer0'), requests.tile('layer1')])
    .flat(),
  requests.blank('layer1'),
  requests.masked('layer1'),
  requests.denied('layer3'),
  requests.denied('absent'),
  requests.features('layer1'),
  requests.capabilities('layer0'),
];

/** Mixed load at a fixed rate, while a layer is granted under a new area and withdrawn again, once a second. */
export async function soak(rig, { soak: minutes }) {
  if (minutes === 0) return skip('--soak is 0');
  const upstream = await rig.server('upstream', 20);
  const fenceline = await rig.fenceline(upstream.url);
  await fenceline.addUser(user, ['FIELD', 'STAFF']);
  const limits = { cqlFilterRead: 'zone = 1', allowedArea: roundArea(5_000), ...withoutOwner };
  const others = otherRules(10_000).filter(({ layer }) => layer !== 'layer2');
  await fenceline.addRules([...others, allow('FIELD', 'layer0'), allow('FIELD', 'layer1', limits)]);

  const editing = () => editAndSample(fenceline, performance.now() + minutes * 60_000);
  const [samples, { sent, wrong }] = await during(editing, fenceline.origin, mix, {
    ...pace,
    seconds: Infinity,
  });
  const failures = wrong.length > 0 ? `${wrong.length}, first: ${describe(wrong[0])}` : 'none';
  const done = `${figure(sent)} requests, ${figure(samples.length)} edits; failed or wrong: ${failures}`;
  report(`${minutes} minutes`, done, wrong.length === 0);
  reportTrend('resident memory', samples, ({ resident }) => resident, median);
  reportTrend(
    'heap after collection',
    samples,
    ({ heap }) => heap,
    (values) => Math.min(...values),
  );
}

async function editAndSample(fenceline, end) {
  const samples = [];
  while (performance.now() < end) {
    const pause = delay(editEveryMs);
    const grants = samples.length % 2 === 0;
    const limits = { cqlFilterRead: `zone < ${samples.length}`, allowedArea: roundArea(200, Math.random()) };
    await replaceRules(fenceline, 'layer2', grants ? [allow('STAFF', 'layer2', limits)] : []);
    assert.equal(await sees(fenceline, 'layer2'), grants, 'An edit must hold for the very next request');
    samples.push({ resident: memoryOf(fenceline).now, heap: (await runtimeOf(fenceline)).heap });
    await pause;
  }
  return samples;
}

/** Flat means that the last period is within a tenth of the middle one, by when the caches have filled. */
function reportTrend(what, samples, read, summarize) {
  const size = samples.length / periods;
  const levels = Array.from({ length: periods }, (_, n) =>
    summarize(samples.slice(n * size, (n + 1) * size).map(read)),
  );
  const isFlat = levels.at(-1) <= 1.1 * levels[periods >> 1];
  report(`${what}, in each fifth of the time`, `${levels.map(figure).join(', ')} MB`, isFlat);
}
