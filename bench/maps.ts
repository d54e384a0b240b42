import assert from 'node:assert';
import { call } from '../test/live/support/call.js';
import { load, user } from './support/load.js';
import { alternate, figure, report, skip } from './support/measure.js';
import { cpuOf } from './support/usage.js';
import { allow, otherRules, requests, roundArea } from './support/workload.js';

/** GetMap of a 39 kB tile from a static upstream, beside proxies that check nothing. */
export async function maps(rig, { rounds, seconds }) {
  const upstream = await rig.server('upstream', 200);
  const fenceline = await rig.fenceline(upstream.url);
  await fenceline.addUser(user, ['FIELD', 'STAFF']);
  const limited = allow('FIELD', 'layer1', { cqlFilterRead: 'zone = 1', allowedArea: roundArea(5_000) });
  await fenceline.addRules([...otherRules(9_998), allow('FIELD', 'layer0'), limited]);

  const contenders = {
    direct: upstream,
    nginx: await rig.nginx(upstream.origin),
    'http-proxy-3': await rig.server('http-proxy-3', upstream.origin),
    'reply-from': await rig.server('reply-from', upstream.origin),
    allowed: fenceline,
    'filter and area': { ...fenceline, request: requests.tile('layer1') },
    'outside the area': { ...fenceline, request: requests.blank('layer1'), staysLocal: true },
  };
  if (!contenders.nginx) skip('nginx, which is not installed');

  const upstreamCalls = async () => Number((await call(upstream.origin, '/calls')).text);
  const measure = (options) => async (contender) => {
    const { origin, request = requests.tile('layer0'), staysLocal } = contender;
    const [calls, cpu] = [await upstreamCalls(), cpuOf(contender)];
    const { sent, rate, median } = await load(origin, [request], options);
    const used = cpuOf(contender) - cpu;
    assert.equal((await upstreamCalls()) - calls, staysLocal ? 0 : sent, 'Calls to the upstream');
    return { rate, median, cpu: (used * 1000) / sent };
  };
  // On a slow machine, compiling a proxy's code takes longer than a round.
  for (const contender of Object.values(contenders)) {
    if (contender) await measure({ seconds: seconds * 5 })(contender);
  }
  reportRates(await alternate(contenders, rounds, measure({ seconds })));
  reportLatencies(await alternate(contenders, rounds, measure({ seconds: seconds / 4, connections: 1 })));
}

function reportRates(results) {
  const baseline = results['reply-from'].rate;
  const targets = {
    allowed: (rate) => rate >= 0.8 * baseline && rate > results['http-proxy-3'].rate,
    'filter and area': (rate) => rate >= 0.6 * baseline,
    'outside the area': (rate) => rate > results.allowed.rate,
  };
  for (const [name, { rate, cpu }] of Object.entries(results)) {
    const result = `${figure(rate)} requests/s, ${figure(rate / baseline)} × reply-from, ${figure(cpu)} µs of CPU each`;
    report(`${name}, 32 connections`, result, targets[name]?.(rate));
  }
}

function reportLatencies(results) {
  for (const [name, { median }] of Object.entries(results)) {
    const added = median - results.direct.median;
    report(`${name}, 1 connection`, `${figure(median * 1000)} µs, ${figure(added * 1000)} µs added`);
  }
}
