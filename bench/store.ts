import assert from 'node:assert';
import { join } from 'node:path';
import { hasPostgres, startPostgres } from '../test/support/servers.js';
import { during, load, user } from './support/load.js';
import { figure, report, skip, spreadOf, timed, worst } from './support/measure.js';
import { memoryOf } from './support/usage.js';
import { allow, otherRules, requests, sees } from './support/workload.js';

const tiles = [requests.tile('layer0')];
const pace = { rate: 200, connections: 8 };
const waits = ({ p99, worst }) => `p99 ${figure(p99)} ms, worst ${figure(worst)} ms`;

/** Large rule sets through the admin API, while tiles go through the proxy. */
export async function store(rig) {
  const upstream = await rig.server('upstream', 2);
  const serve = (database) => rig.fenceline(upstream.url, { FENCELINE_DATABASE: database });
  let files = 0;
  await measure('SQLite', serve, () => join(rig.folder, `rules-${++files}.db`));
  if (!hasPostgres()) return skip('PostgreSQL, which is not installed');
  await measure('PostgreSQL', serve, rig.keep(await startPostgres({ fsync: true })).createDatabase);
}

async function measure(engine, serve, createDatabase) {
  const small = await loadBatch(await serve(await createDatabase()), 10_000);
  report(`${engine}: a batch of 10,000 rules`, `${figure(small.ms)} ms`, small.ms < 10_000);
  report('  tiles meanwhile', waits(small.answers));

  const database = await createDatabase();
  const large = await loadBatch(await serve(database), 100_000);
  const ratio = large.ms / small.ms;
  report(`${engine}: a batch of 100,000`, `${figure(large.ms)} ms, ${figure(ratio)} × as long`, ratio <= 12);
  report('  tiles meanwhile', waits(large.answers));

  let fenceline;
  const ms = await timed(async () => (fenceline = await serve(database)));
  await fenceline.admin('GET', '/readyz');
  const { peak } = memoryOf(fenceline);
  report(
    `${engine}: start with them`,
    `${figure(ms)} ms, ${figure(peak)} MB at most`,
    ms < 5_000 && peak < 300,
  );
  assert.equal(await countOf(fenceline), 100_001);
  await editAtTop(engine, fenceline);
  await fenceline.stop();
}

/** Each rule goes in at the top, which moves all the others. */
async function loadBatch(fenceline, count) {
  await fenceline.addUser(user, ['FIELD']);
  await fenceline.addRules([allow('FIELD', 'layer0')]);
  assert(await sees(fenceline, 'layer0'));
  const rules = otherRules(count).map((rule) => ({ ...rule, priority: 0 }));
  const writing = () => timed(() => fenceline.addRules(rules));
  const [ms, answers] = await during(writing, fenceline.origin, tiles, pace);
  assert.equal(await countOf(fenceline), count + 1);
  await fenceline.stop();
  return { ms, answers };
}

/** From the sending of a write until a proxied request has been answered under it. */
async function editAtTop(engine, fenceline) {
  assert(!(await sees(fenceline, 'layer1')));
  await load(fenceline.origin, tiles, { ...pace, seconds: 1 });
  const undisturbed = await load(fenceline.origin, tiles, { ...pace, seconds: 1 });
  async function insertAndDelete() {
    const times = [];
    for (let n = 0; n < 100; n++) {
      let id;
      const insert = async () => (id = await fenceline.addRule({ priority: 0, ...allow('FIELD', 'layer1') }));
      times.push(await timed(async () => (await insert(), assert(await sees(fenceline, 'layer1')))));
      await fenceline.deleteRule(id);
      assert(!(await sees(fenceline, 'layer1')));
    }
    return times;
  }
  const [times, answers] = await during(insertAndDelete, fenceline.origin, tiles, pace);
  report(`${engine}: an insert at their top holds after`, spreadOf(times), worst(times) <= 50);
  report('  tiles meanwhile', waits(answers));
  report('  tiles with no writes', waits(undisturbed));
}

async function countOf(fenceline) {
  return JSON.parse(await fenceline.admin('GET', '/rest/geofence/rules/count.json')).count;
}
