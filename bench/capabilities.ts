import assert from 'node:assert';
import { call } from '../test/live/support/call.js';
import { login, user } from './support/load.js';
import { alternate, figure, report, timed } from './support/measure.js';
import { allow, capabilitiesPath, sees } from './support/workload.js';

const roles = Array.from({ length: 20 }, (_, n) => `role${n}`);

/** WMS capabilities for a caller with 20 roles, who may see every other layer. */
export async function capabilities(rig, { rounds }) {
  const small = await measure(rig, 5_000, rounds);
  const large = await measure(rig, 50_000, rounds);
  for (const [when, added] of Object.entries(small)) {
    const ratio = large[when] / added;
    report(`5,000 layers, ${when}`, `${figure(added)} ms added`, added <= 150);
    report(
      `50,000 layers, ${when}`,
      `${figure(large[when])} ms added, ${figure(ratio)} × as much`,
      ratio <= 12,
    );
  }
}

async function measure(rig, layers, rounds) {
  const upstream = await rig.server('upstream', layers);
  const fenceline = await rig.fenceline(upstream.url);
  await fenceline.addUser(user, roles);
  const ruleOf = (_, n) => ({
    ...allow(roles[(n >> 1) % 20], `layer${n}`),
    access: n % 2 ? 'DENY' : 'ALLOW',
  });
  await fenceline.addRules(Array.from({ length: layers }, ruleOf));

  async function fetchFrom({ origin }, expected) {
    let reply;
    const ms = await timed(async () => (reply = await call(origin, capabilitiesPath, { headers: login })));
    const { text } = reply;
    assert.equal(text.split('<Name>big:layer').length - 1, expected);
    assert(origin === upstream.origin || !(text.includes(upstream.url) || text.includes('big:layer1<')));
    return { ms };
  }
  let edits = 0;
  const contenders = {
    direct: () => fetchFrom(upstream, layers),
    repeated: () => fetchFrom(fenceline, layers / 2),
    async edited() {
      await fenceline.addRule({ priority: 1, ...allow(roles[0], `new${edits++}`) });
      return contenders.repeated();
    },
  };

  // Neither the password's hash nor the upstream's writing of its document is a part of this.
  assert(await sees(fenceline, 'layer0'));
  await contenders.direct();
  const first = await contenders.repeated();
  const { direct, repeated, edited } = await alternate(contenders, rounds, (run) => run());
  await fenceline.stop();
  return {
    repeated: repeated.ms - direct.ms,
    'straight after a rule changed': edited.ms - direct.ms,
    'first after the start': first.ms - direct.ms,
  };
}
