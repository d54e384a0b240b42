import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { call } from '../live/support/call.js';
import { adminClient, basic, cleanEnvironment, testSettings } from '../support/fenceline-process.js';
import { freePort } from '../support/servers.js';
import { stubServer } from '../support/stub-server.js';
import { getMapPath, syntheticGeoServer, tile } from '../support/synthetic-geoserver.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const timeout = 600_000;

const run = async (cwd: string, program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { cwd, env: cleanEnvironment(), maxBuffer: 1e8 })).stdout;

/** Runs a command until it is ready to serve, and stops it with the test. */
async function start(cwd: string, [program, ...args]: string[], settings = {}) {
  const ports = { FENCELINE_PORT: await freePort(), FENCELINE_ADMIN_PORT: await freePort() };
  const env = cleanEnvironment({ ...testSettings, ...ports, ...settings });
  // In a group of its own, because npm starts it through a shell.
  const child = spawn(program, args, { cwd, env, detached: true });
  const closed = once(child, 'close');
  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => /Ctrl\+C|is listening/.test((output += chunk)) && resolve(output));
    }
    void closed.then(() => reject(new Error(`It ended early: ${output}`)));
  });
  onTestFinished(async () => {
    process.kill(-child.pid, 'SIGTERM');
    await closed;
  });
  const [proxy, admin] = Object.values(ports).map((port) => `http://127.0.0.1:${port}`);
  return { proxy, admin, output };
}

async function expectConsole(admin: string) {
  const headers = { authorization: basic('admin') };
  const page = await call(admin, '/console/', { headers });
  const files = page.text.match(/(?<=(src|href)=")[^"]+\.(js|css)/g) ?? [];
  expect(files.length, page.text).toBeGreaterThan(0);
  for (const file of files) {
    expect((await call('', new URL(file, `${admin}/console/`).href, { headers })).contentType).toMatch(
      /javascript|css/,
    );
  }
}

async function expectDemo({ proxy, admin, output }) {
  const links = output.match(/http:\S+/g).filter((link) => link.startsWith(proxy) && link.includes('?'));
  expect(links.length).toBeGreaterThan(4);
  for (const link of links) {
    const { status, text } = await call('', link);
    expect([status, /ExceptionReport/.test(text)], link).toEqual([200, false]);
  }
  await expectConsole(admin);
}

// It installs from the registry, so `npm test` leaves it out. It sees what is committed.
describe.runIf(process.env.npm_lifecycle_event === 'test:package')('the package', { timeout }, () => {
  let folder: string;
  let clone: string;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'fenceline-package-'));
    clone = join(folder, 'a clone');
    await run(folder, 'git', 'clone', '--quiet', root, clone);
  });
  afterAll(() => rmSync(folder, { recursive: true }), timeout);

  const pack = async () => {
    const printed = await run(
      clone,
      'npm',
      'pack',
      '--json',
      '--ignore-scripts',
      '--foreground-scripts=false',
    );
    return JSON.parse(printed)[0];
  };

  test('a fresh clone runs the demo by npm start, and tests by npm test', async () => {
    await expectDemo(await start(clone, ['npm', 'start']));
    expect(await run(clone, 'npm', 'test', '--', 'test/xml')).toContain('passed');
    expect(await run(clone, 'npx', '--no', 'fenceline', 'check', '--help')).toContain('Usage');
    expect(await run(clone, 'git', 'status', '--porcelain')).toBe('');
  });

  test('holds the build, the examples and the manual, and nothing else', async () => {
    const paths = (await pack()).files.map(({ path }) => path);
    const wanted =
      /^(package\.json|README\.md|LICENSE|config\/.+|docs\/.+\.(md|png)|dist\/.+\.(js|json|html|css|svg|txt|md))$/;
    expect(paths.filter((path) => !wanted.test(path))).toEqual([]);
    expect(paths).toEqual(
      expect.arrayContaining(['LICENSE', 'config/fenceline.example.yaml', 'docs/reference/rules.md']),
    );
  });

  describe.each([
    ['npm pack', async () => join(clone, (await pack()).filename)],
    ['a git URL', async () => `git+${pathToFileURL(root)}`],
  ])('installed from %s', (name, sourceOf) => {
    let project: string;
    let fenceline: string;
    beforeAll(async () => {
      project = join(folder, name);
      fenceline = join(project, 'node_modules/.bin/fenceline');
      mkdirSync(project);
      writeFileSync(join(project, 'package.json'), '{}');
      await run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', await sourceOf());
    }, timeout);

    test('tells its version and the usage of each command', async () => {
      const { version } = JSON.parse(readFileSync(join(clone, 'package.json'), 'utf8'));
      expect(await run(project, fenceline, '--version')).toBe(`${version}\n`);
      const usage = await run(project, fenceline, '--help');
      for (const command of ['serve', 'demo', 'check', 'import', 'explain']) {
        expect(usage).toContain(`\n  ${command} `);
        expect(await run(project, fenceline, command, '--help')).toContain(`Usage: fenceline ${command}`);
      }
    });

    test('runs the demo', async () => expectDemo(await start(project, [fenceline, 'demo'])));

    test('serves what a rule allows, and the console', async () => {
      const upstream = await stubServer(syntheticGeoServer());
      const settings = { FENCELINE_UPSTREAM: upstream.url, FENCELINE_WORKERS: '2' };
      const { proxy, admin } = await start(project, [fenceline, 'serve'], settings);
      await adminClient(admin).addRule({ priority: 1, layer: 'layer0', access: 'ALLOW' });
      expect((await call(proxy, getMapPath('big:layer0'))).body.equals(tile)).toBe(true);
      expect((await call(proxy, getMapPath('big:layer1'))).text).toContain('LayerNotDefined');
      await expectConsole(admin);
    });
  });
});
