import assert from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { hasPostgres, hasRedis, startPostgres, startRedis } from '../test/support/servers.js';
import { describe, during, load, login, user } from './support/load.js';
import { figure, report, skip, spreadOf, timed, until, worst } from './support/measure.js';
import { allow, getFeaturePath, replaceRules, requests, roundArea, sees } from './support/workload.js';

/** Every other request is for a denied layer, so that a wrong decision either way would show. */
const mix = [requests.tile('layer0'), requests.denied('layer2')];
const pace = { rate: 500, connections: 8, tolerate: true };

/** Two proxies, two upstreams, PostgreSQL and Redis, with one part after another taken away under load. */
export async function cluster(rig) {
  if (!hasPostgres() || !hasRedis()) return skip('it needs PostgreSQL and redis-server');
  const postgres = rig.keep(await startPostgres({ fsync: true }));
  const redis = rig.keep(await startRedis());
  const upstreams = [await rig.server('upstream', 3), await rig.server('upstream', 3)];
  const settings = { FENCELINE_DATABASE: await postgres.createDatabase(), FENCELINE_REDIS: redis.url };
  const urls = upstreams.map(({ url }) => url).join();
  const proxies = await Promise.all([rig.fenceline(urls, settings), rig.fenceline(urls, settings)]);
  const [one, other] = proxies;
  await one.addUser(user, ['FIELD', 'STAFF']);
  await one.addRules([allow('FIELD', 'layer0')]);
  await until(() => sees(other, 'layer0'));
  // Until the code is compiled, seven processes want more than a small machine has.
  await Promise.all(proxies.map(({ origin }) => load(origin, mix, { seconds: 10, connections: 8 })));
  await timeChanges(one, other);

  const spread = (changes = 10) => timeChanges(one, other, changes);
  const reportSpread = (what, times, target) => report(what, spreadOf(times), worst(times) <= target);

  await underLoad('all parts up', proxies, async () =>
    reportSpread('a change reaches the other proxy', await spread(50), 100),
  );
  await underLoad('Redis flushed', proxies, () => redis.flush().then(() => spread()));
  await underLoad('Redis frozen', proxies, async () => {
    await redis.freeze();
    reportSpread('a change, with Redis frozen', await spread(), 2_000);
    redis.thaw();
  });
  await underLoad('Redis killed', proxies, async () => {
    await redis.kill();
    reportSpread('a change, with Redis killed', await spread(), 2_000);
    await redis.start();
  });
  await underLoad('PostgreSQL killed', proxies, async () => {
    await postgres.kill();
    await assert.rejects(one.addRule({ priority: 1, ...allow('NOBODY', 'layer2') }), { status: 503 });
    await delay(3_000);
    await postgres.start();
    const back = await timed(() =>
      until(() => one.addRule({ priority: 1, ...allow('NOBODY', 'layer2') }).catch(() => false)),
    );
    report('writes got 503, and work again after PostgreSQL is back', `${figure(back)} ms`);
    await spread();
  });
  await underLoad('one upstream killed', proxies, async () => {
    await delay(1_000);
    upstreams[0].stop();
    await delay(3_000);
    await rig.server('upstream', 3, upstreams[0].port);
    const back = await timed(() =>
      until(async () => !/fenceline_upstream_up\S* 0/.test(await one.admin('GET', '/metrics'))),
    );
    report('the upstream is back in rotation after', `${figure(back)} ms`);
  });
  await terminate(one);
}

async function underLoad(what, [one, other], disturb) {
  const disturbing = () => Promise.all([disturb(), delay(2_000)]);
  const [[, first], second] = await during(
    () => during(disturbing, one.origin, mix, pace),
    other.origin,
    mix,
    pace,
  );
  const wrong = [...first.wrong, ...second.wrong];
  const failed = wrong.filter(({ status, error }) => !(status === 200 && error));
  const counts = `${failed.length} failed or wrong, ${wrong.length - failed.length} cut midway`;
  const slowest = `slowest ${figure(Math.max(first.worst, second.worst))} ms`;
  report(what, `${figure(first.sent + second.sent)} requests, ${counts}, ${slowest}`, failed.length === 0);
  if (failed.length > 0) report('  the first', describe(failed[0]));
}

/** From the answer to a write until the other proxy acts on it. Each grant unites two new areas, which uses Redis. */
async function timeChanges(writer, reader, changes = 10) {
  const times = [];
  for (let round = 0; round < changes; round++) {
    const roles = round % 2 ? [] : ['FIELD', 'STAFF'];
    const rules = roles.map((role) => allow(role, 'layer1', { allowedArea: roundArea(50, Math.random()) }));
    await replaceRules(writer, 'layer1', rules);
    times.push(await timed(() => until(async () => (await sees(reader, 'layer1')) === rules.length > 0)));
    assert.equal(await sees(writer, 'layer1'), rules.length > 0);
  }
  return times;
}

async function terminate(proxy) {
  const download = () => fetch(proxy.origin + getFeaturePath('layer0', 20_000), { headers: login });
  const answers = await Promise.all(Array.from({ length: 16 }, download));
  const stopped = proxy.stop();
  await delay(500);
  const texts = await Promise.all(answers.map((answer) => answer.text().catch(() => '')));
  const whole = texts.filter((text) => text.endsWith('</wfs:FeatureCollection>')).length;
  report('SIGTERM during 16 downloads', `${whole} finished, exit code ${await stopped}`, whole === 16);
}
