import { basic } from '../test/support/fenceline-process.js';
import { alternate, load } from './support/load.js';
import { allow, isTile, mapOf, otherRules, report, roundArea } from './support/workload.js';

/** GetMap of a 39 kB tile from a static upstream, beside proxies that check nothing. */
export async function maps(rig, { rounds, seconds }) {
  const upstream = await rig.server('upstream', 200);
  const fenceline = await rig.fenceline(upstream.url);
  await fenceline.addUser('ann', ['FIELD', 'STAFF']);
  const limited = allow('FIELD', 'layer1', { cqlFilterRead: 'zone = 1', allowedArea: roundArea(5_000) });
  await fenceline.addRules([...otherRules(9_998), allow('FIELD', 'layer0'), limited]);

  const contenders = {
    direct: upstream,
    'reply-from': await rig.server('reply-from', upstream.origin),
    'http-proxy-3': await rig.server('http-proxy-3', upstream.origin),
    nginx: await rig.nginx(upstream.origin),
    fenceline: { origin: fenceline.proxyUrl },
    'fenceline, limited': { origin: fenceline.proxyUrl, layer: 'big:layer1' },
  };
  const run = ({ origin, layer = 'big:layer0' }, options) =>
    load({
      origin,
      pathOf: mapOf(layer),
      headers: { authorization: basic('ann') },
      isRight: isTile,
      ...options,
    });

  const rates = await alternate(
    contenders,
    rounds,
    async (contender) => (await run(contender, { seconds })).rate,
  );
  const targets = { fenceline: 0.8, 'fenceline, limited': 0.6 };
  for (const [name, rate] of Object.entries(rates)) {
    const ratio = rate / rates['reply-from'];
    const met =
      targets[name] && ratio >= targets[name] && (name !== 'fenceline' || rate > rates['http-proxy-3']);
    report(`${name}, 32 connections`, `${rate.toFixed(0)} requests/s, ${ratio.toFixed(2)} × reply-from`, met);
  }

  const alone = { seconds: seconds / 3, connections: 1 };
  const latencies = await alternate(
    contenders,
    rounds,
    async (contender) => (await run(contender, alone)).median,
  );
  for (const [name, latency] of Object.entries(latencies)) {
    report(
      `${name}, 1 connection`,
      `${latency.toFixed(3)} ms, ${(latency - latencies.direct).toFixed(3)} ms added`,
    );
  }
}
