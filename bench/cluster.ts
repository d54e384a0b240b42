import assert from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { call } from '../test/live/support/call.js';
import { basic } from '../test/support/fenceline-process.js';
import { startPostgres, startRedis } from '../test/support/servers.js';
import { getMapPath } from '../test/support/synthetic-geoserver.js';
import { load, median, timed } from './support/load.js';
import { allow, isTile, mapOf, report, roundArea } from './support/workload.js';

const headers = { authorization: basic('ann') };
const patience = 60_000;

/** Two proxies, two upstreams, PostgreSQL and Redis, with one part after another taken away under load. */
export async function cluster(rig) {
  const postgres = rig.keep(await startPostgres({ fsync: true }));
  const redis = rig.keep(await startRedis());
  const upstreams = [await rig.server('upstream', 3), await rig.server('upstream', 3)];
  const settings = { FENCELINE_DATABASE: await postgres.createDatabase(), FENCELINE_REDIS: redis.url };
  const urls = upstreams.map(({ url }) => url).join();
  const proxies = await Promise.all([rig.fenceline(urls, settings), rig.fenceline(urls, settings)]);
  const [one, other] = proxies;
  await one.addUser('ann', ['FIELD', 'STAFF']);
  await one.addRules([allow('FIELD', 'layer0')]);
  await until(() => sees(other, 'layer0'));

  const spread = () => timeChanges(one, other);
  const reportSpread = (what, times, target) =>
    report(
      what,
      `median ${median(times).toFixed(0)} ms, worst ${Math.max(...times).toFixed(0)} ms`,
      Math.max(...times) <= target,
    );

  await underLoad('all parts up', proxies, async () =>
    reportSpread('a change reaches the other proxy', await spread(), 100),
  );
  await underLoad('Redis flushed', proxies, () => redis.flush().then(spread));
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
    report('writes got 503, and work again after PostgreSQL is back', `${back.toFixed(0)} ms`);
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
    report('the upstream is back in rotation after', `${back.toFixed(0)} ms`);
  });
  await terminate(one);
}

/** Every other request is for a denied layer, so that a wrong decision either way would show. */
async function underLoad(what, proxies, disturb) {
  const stop = new AbortController();
  const isRefused = ({ head }) => head?.includes('LayerNotDefined');
  const loads = proxies.map(({ proxyUrl: origin }) =>
    load({
      origin,
      headers,
      pathOf: (n) => mapOf(n % 2 ? 'big:layer2' : 'big:layer0')(n),
      isRight: (answer, n) => (n % 2 ? isRefused(answer) : isTile(answer)),
      connections: 4,
      seconds: 120,
      signal: stop.signal,
      tolerate: true,
    }),
  );
  await disturb().finally(() => stop.abort());
  const results = await Promise.all(loads);
  const wrong = results.flatMap((result) => result.wrong);
  const broken = wrong.filter(({ status, error }) => status === 200 && error).length;
  const figure = `${results[0].sent + results[1].sent} requests, ${wrong.length - broken} failed or wrong, ${broken} cut midway`;
  report(what, figure, wrong.length === broken);
}

let changes = 0;

/** From the answer to a write until the other proxy acts on it. Each grant unites two new areas, which uses Redis. */
async function timeChanges(writer, reader) {
  const times = [];
  const waitFor = async (visible) =>
    times.push(await timed(() => until(async () => (await sees(reader, 'layer1')) === visible)));
  for (let round = 0; round < 5; round++) {
    const areas = [0, 1].map((x) => ({ allowedArea: roundArea(50, { x: 10 + x + ++changes / 1000 }) }));
    await writer.addRules([allow('FIELD', 'layer1', areas[0]), allow('STAFF', 'layer1', areas[1])]);
    await waitFor(true);
    const { rules } = JSON.parse(
      await writer.admin('GET', '/rest/geofence/rules.json?layer=layer1&layerAny=0'),
    );
    const operations = rules.map(({ id }) => ({ '@service': 'rules', '@type': 'delete', '@id': id }));
    await writer.admin('POST', '/rest/geofence/batch/exec', { Batch: { operations } });
    await waitFor(false);
  }
  return times;
}

async function terminate(proxy) {
  const download =
    '/geoserver/wfs?service=WFS&version=2.0.0&request=GetFeature&typeNames=big:layer0&count=20000';
  const answers = await Promise.all(
    Array.from({ length: 16 }, () => fetch(proxy.proxyUrl + download, { headers })),
  );
  const stopped = proxy.stop();
  await delay(500);
  const texts = await Promise.all(answers.map((answer) => answer.text().catch(() => '')));
  const whole = texts.filter((text) => text.endsWith('</wfs:FeatureCollection>')).length;
  report('SIGTERM during 16 downloads', `${whole} finished, exit code ${await stopped}`, whole === 16);
}

async function sees({ proxyUrl }, layer) {
  return (await call(proxyUrl, getMapPath(`big:${layer}`), { headers })).contentType === 'image/png';
}

async function until(holds) {
  const deadline = performance.now() + patience;
  while (!(await holds())) {
    assert(performance.now() < deadline, 'Gave up waiting');
    await delay(2);
  }
}
