import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { refusalOf, contentsOf } from '../support/contents.js';
import { keep } from './found.js';
import { families, type Family } from './grammar/requests.js';
import { startWorlds } from './servers.js';
import { Trials } from './trials.js';
import { Twins } from './twins.js';

const { values: chosen } = parseArgs({
  options: {
    requests: { type: 'string', default: '10000' },
    seed: { type: 'string', default: String(randomInt(2 ** 31)) },
    families: { type: 'string' },
    only: { type: 'string' },
    shrink: { type: 'string', default: '2' },
    keep: { type: 'boolean' },
    record: { type: 'boolean' },
    log: { type: 'string' },
    program: { type: 'string' },
  },
});
const policyCount = 24;
const inFlight = 6;

interface Tally {
  served: number;
  refused: number;
  /** The numbers of the trials. */
  readonly leaks: number[];
}

async function tryAll(trials: Trials, numbers: number[], twins: Twins): Promise<Map<string, Tally>> {
  const tallies = new Map(
    Object.keys(families).map((family) => [family, { served: 0, refused: 0, leaks: [] }]),
  );
  const waiting = numbers.values();
  async function work(): Promise<void> {
    for (const number of waiting) {
      const trial = trials.at(number);
      const { served, leak, replies } = await twins.judge(trial);
      const tally = tallies.get(trial.family);
      tally[served ? 'served' : 'refused']++;
      if (leak) tally.leaks.push(number);
      if (number % 5000 === 4999) console.log(`${number + 1} requests`);
      const refusal = served ? undefined : refusalOf(contentsOf(replies[0]));
      if (chosen.log) appendFileSync(chosen.log, `${JSON.stringify({ number, leak, refusal, ...trial })}\n`);
    }
  }
  await Promise.all(Array.from({ length: inFlight }, work));
  return tallies;
}

function report(tallies: Map<string, Tally>): void {
  const rows = [...tallies]
    .filter(([, { served, refused }]) => served + refused > 0)
    .map(
      ([family, { served, refused, leaks }]) => [family, { served, refused, leaks: leaks.length }] as const,
    );
  const sum = (key: string) => rows.reduce((total, [, row]) => total + row[key], 0);
  console.table({
    ...Object.fromEntries(rows),
    all: { served: sum('served'), refused: sum('refused'), leaks: sum('leaks') },
  });
}

async function explain(number: number, trials: Trials, twins: Twins): Promise<void> {
  const smallest = await trials.shrink(number, twins);
  if (!smallest) {
    return console.log(`\nTrial ${number} leaked once, and not again:\n${JSON.stringify(trials.at(number))}`);
  }
  const { leak } = await twins.judge(smallest);
  console.log(`\nTrial ${number}: ${leak}\n${JSON.stringify(smallest)}`);
  if (chosen.keep) keep(`trial ${number} of seed ${chosen.seed}`, smallest);
}

const unknown = chosen.families?.split(',').find((name) => !(name in families));
if (unknown) {
  throw new Error(`There is no family ${unknown}: choose from ${Object.keys(families).join(', ')}`);
}

type Servers = Awaited<ReturnType<typeof startWorlds>>;

/** Whether the worlds could not be told apart. */
async function search(servers: Servers): Promise<boolean> {
  const offered = Object.keys(families).filter((family) => family !== 'process' || servers.hasWps);
  const trials = new Trials(
    Number(chosen.seed),
    (chosen.families?.split(',') ?? offered) as Family[],
    policyCount,
  );
  const numbers = chosen.only?.split(',').map(Number) ?? [...Array(Number(chosen.requests)).keys()];
  console.log(
    `Seed ${chosen.seed}${servers.hasWps ? '' : '. This GeoServer has no WPS, so no process is tried'}`,
  );
  const twins = new Twins({ ...servers, program: chosen.program });
  try {
    await twins.start();
    for (const policy of trials.policies) await twins.install(policy);
    const tallies = await tryAll(trials, numbers, twins);
    report(tallies);
    console.log(`The second lock withheld ${await twins.stopped()} answers`);
    for (const { leaks } of tallies.values()) {
      for (const number of leaks.slice(0, Number(chosen.shrink))) await explain(number, trials, twins);
    }
    return [...tallies.values()].every(({ leaks }) => leaks.length === 0);
  } finally {
    await twins.stop();
  }
}

function record({ upstreams, databases }: Servers): boolean {
  const named = {
    TWIN_GEOSERVER_URLS: upstreams.join(),
    TWIN_POSTGIS_URLS: databases.join(),
    GEOSERVER_HOME: undefined,
  };
  const options = { env: { ...process.env, ...named }, stdio: 'inherit' } as const;
  return spawnSync('npx', ['vitest', 'run', 'test/live/twins'], options).status === 0;
}

const servers = await startWorlds();
try {
  process.exitCode = (chosen.record ? record(servers) : await search(servers)) ? 0 : 1;
} finally {
  await servers.stop();
}
