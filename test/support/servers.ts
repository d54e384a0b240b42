import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';

const run = promisify(execFile);

function findProgram(name, folders = []) {
  const places = [...folders, ...(process.env.PATH ?? '').split(delimiter)];
  return places.map((folder) => join(folder, name)).find(existsSync);
}

const debianVersions = '/usr/lib/postgresql';
const postgresFolders = (existsSync(debianVersions) ? readdirSync(debianVersions) : [])
  .sort((a, b) => Number(b) - Number(a))
  .map((version) => join(debianVersions, version, 'bin'));

function isInstalled(name, program) {
  if (program) return true;
  if (process.env.CI === 'true') {
    throw new Error(`${name} is not installed, and its tests may not be skipped in CI`);
  }
  process.stderr.write(`SKIPPED: the tests that need ${name}, which is not installed\n`);
  return false;
}

/** For `describe.skipIf(!hasRedis())`. */
export const hasRedis = () => isInstalled('redis-server', findProgram('redis-server'));
export const hasPostgres = () => isInstalled('PostgreSQL', findProgram('initdb', postgresFolders));

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A server that a test can kill, freeze and start again on the same port. */
async function supervise({ program, args, ready, folder, owner, killSignal, childrenOf = async () => [] }) {
  let child;
  let frozen = [];
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const signal = (pids, name) => {
    for (const pid of pids) {
      try {
        process.kill(pid, name);
      } catch {
        // It has ended by itself.
      }
    }
  };
  const endNow = () => {
    server.thaw();
    child.kill(killSignal);
  };
  const server = {
    async start() {
      if (child && isRunning()) return;
      child = spawn(program, args, { ...owner, cwd: folder, stdio: ['ignore', 'pipe', 'pipe'] });
      let output = '';
      await new Promise((resolve, reject) => {
        const read = (chunk) => ready.test((output = (output + chunk).slice(-4000))) && resolve();
        child.stdout.on('data', read);
        child.stderr.on('data', read);
        child.on('error', reject).on('exit', () => reject(new Error(`${program} ended: ${output}`)));
      });
    },
    async kill() {
      if (!isRunning()) return;
      endNow();
      await once(child, 'exit');
    },
    /** Connections stay open, and nothing answers. */
    async freeze() {
      child.kill('SIGSTOP');
      frozen = [child.pid, ...(await childrenOf(child.pid))];
      signal(frozen, 'SIGSTOP');
    },
    thaw: () => signal(frozen.splice(0), 'SIGCONT'),
    async stop() {
      process.off('exit', endNow);
      await server.kill();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  await server.start();
  process.once('exit', endNow);
  return server;
}

/** Gives `url`, `flush`, `kill`, `start`, `freeze`, `thaw` and `stop`. */
export async function startRedis() {
  const port = String(await freePort());
  const server = await supervise({
    program: findProgram('redis-server'),
    args: ['--bind', '127.0.0.1', '--port', port, '--save', ''],
    folder: mkdtempSync(join(tmpdir(), 'fenceline-redis-')),
    ready: /ready to accept connections/i,
    killSignal: 'SIGKILL',
  });
  const flush = () => run(findProgram('redis-cli'), ['-h', '127.0.0.1', '-p', port, 'flushall']);
  return { ...server, url: `redis://127.0.0.1:${port}`, flush };
}

/** PostgreSQL refuses to run as root. */
async function unprivilegedOwner() {
  if (process.getuid?.() !== 0) return undefined;
  const id = async (flag) => Number((await run('id', [flag, 'nobody'])).stdout);
  return { uid: await id('-u'), gid: await id('-g') };
}

async function childrenOf(pid) {
  const listed = `/proc/${pid}/task/${pid}/children`;
  const text = existsSync(listed)
    ? readFileSync(listed, 'utf8')
    : (await run('pgrep', ['-P', String(pid)])).stdout;
  return text.split(/\s+/).filter(Boolean).map(Number);
}

/** Gives `url`, `createDatabase` (the URL of a new, empty one), `kill`, `start`, `freeze`, `thaw` and `stop`. */
export async function startPostgres({ fsync = false } = {}) {
  const port = String(await freePort());
  const folder = mkdtempSync(join(tmpdir(), 'fenceline-postgres-'));
  const owner = await unprivilegedOwner();
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const init = ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  await run(findProgram('initdb', postgresFolders), init, { ...owner, cwd: folder });
  const server = await supervise({
    program: findProgram('postgres', postgresFolders),
    args: ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', '', '-c', `fsync=${fsync}`],
    folder,
    owner,
    ready: /ready to accept connections/,
    // The immediate shutdown: as abrupt as a crash, but it takes the child processes along.
    killSignal: 'SIGQUIT',
    childrenOf,
  });
  const urlOf = (name) => `postgres://postgres@127.0.0.1:${port}/${name}`;
  let databases = 0;
  async function createDatabase() {
    const name = `test_${++databases}`;
    await queryPostgres(urlOf('postgres'), `create database ${name}`);
    return urlOf(name);
  }
  return { ...server, url: urlOf('postgres'), createDatabase };
}

export async function queryPostgres(url, statement) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(statement)).rows;
  } finally {
    await client.end();
  }
}
