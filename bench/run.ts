// npm run bench -- [name …] [--rounds 5] [--seconds 2] [--soak 10]. docs/reference/performance.md has the method.
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { areas } from './areas.js';
import { capabilities } from './capabilities.js';
import { cluster } from './cluster.js';
import { consolePages } from './console.js';
import { decisions } from './decisions.js';
import { download } from './download.js';
import { geoserver } from './geoserver.js';
import { inputs } from './inputs.js';
import { maps } from './maps.js';
import { soak } from './soak.js';
import { store } from './store.js';
import { Rig } from './support/rig.js';

const benchmarks = {
  maps,
  decisions,
  store,
  capabilities,
  download,
  areas,
  inputs,
  geoserver,
  cluster,
  console: consolePages,
  soak,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '2' },
    soak: { type: 'string', default: '10' },
  },
});
const options = { rounds: Number(values.rounds), seconds: Number(values.seconds), soak: Number(values.soak) };
const names = positionals.length > 0 ? positionals : Object.keys(benchmarks);
const unknown = names.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown) refuse(`There is no benchmark ${unknown}. Choose from ${Object.keys(benchmarks).join(', ')}`);
if (!(options.rounds >= 1 && options.seconds > 0 && options.soak >= 0)) {
  refuse('--rounds takes 1 or more, --seconds a positive number, and --soak minutes, or 0 to leave it out');
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} × ${cpus()[0].model}`);
let rig;
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => rig.close().finally(() => process.exit(1)));
}
for (const name of names) {
  console.log(`\n${name}`);
  rig = new Rig();
  try {
    await benchmarks[name](rig, options);
  } catch (error) {
    console.log('  FAILED:', error);
    process.exitCode = 1;
  } finally {
    await rig.close();
  }
}

function refuse(message) {
  console.error(message);
  process.exit(2);
}
