// npm run bench -- [name …] [--rounds 5] [--seconds 3]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { capabilities } from './capabilities.js';
import { cluster } from './cluster.js';
import { download } from './download.js';
import { maps } from './maps.js';
import { Rig } from './support/rig.js';

const benchmarks = { maps, capabilities, download, cluster };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, seconds: { type: 'string', default: '3' } },
});
const options = { rounds: Number(values.rounds), seconds: Number(values.seconds) };
const names = positionals.length > 0 ? positionals : Object.keys(benchmarks);
const unknown = names.find((name) => !Object.hasOwn(benchmarks, name));
if (unknown)
  throw new Error(`There is no benchmark ${unknown}. Choose from ${Object.keys(benchmarks).join(', ')}`);

console.log(`Node ${process.versions.node}, ${availableParallelism()} × ${cpus()[0].model}`);
for (const name of names) {
  console.log(`\n${name}`);
  const rig = new Rig();
  try {
    await benchmarks[name](rig, options);
  } finally {
    await rig.close();
  }
}
