import assert from 'node:assert';
import { call } from '../test/live/support/call.js';
import { basic } from '../test/support/fenceline-process.js';
import { alternate, median, timed } from './support/load.js';
import { allow, report } from './support/workload.js';

const path = '/geoserver/wms?service=WMS&version=1.3.0&request=GetCapabilities';
const roles = Array.from({ length: 20 }, (_, n) => `role${n}`);

/** WMS capabilities for a caller with 20 roles, who may see every other layer. */
export async function capabilities(rig, { rounds }) {
  const small = await measure(rig, 5_000, rounds);
  const large = await measure(rig, 50_000, rounds);
  for (const when of ['repeated', 'straight after a rule changed', 'first after the start']) {
    const ratio = large[when] / small[when];
    report(`5,000 layers, ${when}`, `${small[when].toFixed(0)} ms added`, small[when] <= 150);
    report(
      `50,000 layers, ${when}`,
      `${large[when].toFixed(0)} ms added, ${ratio.toFixed(1)} × as much`,
      ratio <= 12,
    );
  }
}

async function measure(rig, layers, rounds) {
  const upstream = await rig.server('upstream', layers);
  const fenceline = await rig.fenceline(upstream.url);
  await fenceline.addUser('ann', roles);
  const ruleOf = (_, n) => ({
    ...allow(roles[(n >> 1) % 20], `layer${n}`),
    access: n % 2 ? 'DENY' : 'ALLOW',
  });
  await fenceline.addRules(Array.from({ length: layers }, ruleOf));

  async function fetchFrom(origin, expected) {
    let reply;
    const time = await timed(
      async () => (reply = await call(origin, path, { headers: { authorization: basic('ann') } })),
    );
    assert.equal(reply.text.split('<Name>big:layer').length - 1, expected);
    return time;
  }
  const direct = () => fetchFrom(upstream.origin, layers);
  const proxied = () => fetchFrom(fenceline.proxyUrl, layers / 2);
  let edits = 0;
  const edited = () => fenceline.addRule({ priority: 1, ...allow(roles[0], `new${edits++}`) }).then(proxied);

  // The first login costs a password hash, which is no part of this.
  await call(fenceline.proxyUrl, '/geoserver/wms', { headers: { authorization: basic('ann') } });
  const base = median([await direct(), await direct(), await direct()]);
  const first = await proxied();
  const times = await alternate({ direct, edited, proxied: () => proxied().then(proxied) }, rounds, (run) =>
    run(),
  );
  await fenceline.stop();
  return {
    repeated: times.proxied - times.direct,
    'straight after a rule changed': times.edited - times.direct,
    'first after the start': first - base,
  };
}
