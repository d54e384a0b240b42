// The store's figures, through the admin API of a real `fenceline serve`. Run `npm run build` first.
// Usage: npx tsx bench/store.ts [sqlite|postgres] [number of rules]
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { request } from 'undici';
import { freePort, startPostgres, startRedis } from '../test/support/servers.js';

const [engine = 'sqlite', size = '100000'] = process.argv.slice(2);
const large = Number(size);
const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const authorization = `Basic ${btoa('admin:bench')}`;
const folder = mkdtempSync(join(tmpdir(), 'fenceline-bench-'));
const postgres = engine === 'postgres' ? await startPostgres({ fsync: true }) : undefined;
const children = [];

const positions = {
  top: () => 0,
  bottom: (n) => n,
  scattered: (n) => (n * 7919) % (n + 1013),
};

function ruleOf(n, priority) {
  const layerDetails = n % 10 === 0 ? { cqlFilterRead: `zone = 'z${n}'` } : undefined;
  return {
    priority,
    access: 'ALLOW',
    roleName: `role${n % 200}`,
    workspace: `ws${n % 50}`,
    layer: `layer${n}`,
    layerDetails,
  };
}

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function serve(database, settings = {}) {
  const port = await freePort();
  const env = {
    FENCELINE_DATABASE: database,
    FENCELINE_PORT: '0',
    FENCELINE_ADMIN_PORT: String(port),
    FENCELINE_ADMIN_PASSWORD: 'bench',
    FENCELINE_LOG_LEVEL: 'error',
    ...settings,
  };
  const child = spawn(process.execPath, [main, 'serve'], { env, stdio: ['ignore', 'ignore', 'inherit'] });
  children.push(child);

  async function call(path, body) {
    const headers = { authorization, 'content-type': 'application/json' };
    const response = await request(`http://127.0.0.1:${port}${path}`, {
      method: body ? 'POST' : 'GET',
      headers,
      body,
    });
    const text = await response.body.text();
    assert(response.statusCode < 300, text);
    return text;
  }

  const readyMs = await timed(async () => {
    while (!(await call('/healthz').catch(() => false))) {
      assert.equal(child.exitCode, null, 'The server has ended');
      await sleep(20);
    }
  });
  return {
    call,
    readyMs,
    residentMb: () => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) / 1024,
    count: async () => JSON.parse(await call('/rest/geofence/rules/count.json')).count,
    stop: () => child.kill() && once(child, 'exit'),
  };
}

/** The slowest of the requests that the same event loop answers meanwhile. */
async function longestWait(server, work) {
  let done = false;
  const working = work().finally(() => (done = true));
  let longest = 0;
  while (!done) {
    longest = Math.max(longest, await timed(() => server.call('/healthz')));
    await sleep(5);
  }
  return [await working, longest];
}

async function loadBatch(count, position) {
  const database = (await postgres?.createDatabase()) ?? join(folder, `${position}-${count}.db`);
  const server = await serve(database);
  const operations = Array.from({ length: count }, (_, n) => ({
    '@service': 'rules',
    '@type': 'insert',
    Rule: ruleOf(n, positions[position](n)),
  }));
  const body = JSON.stringify({ Batch: { operations } });
  const [ms, wait] = await longestWait(server, () =>
    timed(() => server.call('/rest/geofence/batch/exec', body)),
  );
  assert.equal(await server.count(), count);
  await server.stop();
  console.log(
    `batch of ${count} at ${position}: ${ms.toFixed(0)} ms; longest wait of a request ${wait.toFixed(0)} ms`,
  );
  return { database, ms };
}

async function insertAtTop(server, n) {
  const rule = ruleOf(large + n, 0);
  const ms = await timed(() => server.call('/rest/geofence/rules', JSON.stringify({ Rule: rule })));
  const [first] = JSON.parse(await server.call('/rest/geofence/rules.json?page=0&entries=1')).rules;
  assert.equal(first.layer, rule.layer);
  return ms;
}

async function restartAndEdit(database) {
  const server = await serve(database);
  console.log(
    `start with ${large} rules: ${server.readyMs.toFixed(0)} ms, ${server.residentMb().toFixed(0)} MB resident`,
  );
  assert.equal(await server.count(), large);
  const [times, wait] = await longestWait(server, async () => {
    const all = [];
    for (let n = 0; n < 100; n++) all.push(await insertAtTop(server, n));
    return all.sort((a, b) => a - b);
  });
  const figures = `median ${times[50].toFixed(1)} ms, slowest of 100 ${times[99].toFixed(1)} ms`;
  console.log(`insert at the top: ${figures}; longest wait of a request ${wait.toFixed(0)} ms`);
  await server.stop();
}

/** From one node's answer to a write until another node shows the rule. */
async function spreadTimes(writer, reader, rounds) {
  const times = [];
  for (let round = 0; round < rounds; round++) {
    const count = await writer.count();
    await insertAtTop(writer, count);
    times.push(
      await timed(async () => {
        while ((await reader.count()) === count) await sleep(2);
      }),
    );
  }
  times.sort((a, b) => a - b);
  return `median ${times[rounds / 2].toFixed(0)} ms, slowest of ${rounds} ${times.at(-1).toFixed(0)} ms`;
}

async function spread() {
  const database = (await postgres?.createDatabase()) ?? join(folder, 'shared.db');
  const redis = await startRedis();
  const nodes = await Promise.all([1, 2].map(() => serve(database, { FENCELINE_REDIS: redis.url })));
  console.log(`a change reaches another node: ${await spreadTimes(...nodes, 50)}`);
  await redis.stop();
  console.log(`  with Redis down: ${await spreadTimes(...nodes, 10)}`);
  for (const node of nodes) await node.stop();
}

try {
  await spread();
  for (const position of Object.keys(positions)) {
    const small = await loadBatch(large / 10, position);
    const big = await loadBatch(large, position);
    console.log(`  ten times the rules took ${(big.ms / small.ms).toFixed(1)} times as long`);
    if (position === 'top') await restartAndEdit(big.database);
  }
} finally {
  for (const child of children) child.kill('SIGKILL');
  await postgres?.stop();
  rmSync(folder, { recursive: true, force: true });
}
