// Runs the tutorial's commands as the page has them, and compares what they print with the page.
// GeoServer's answers are replayed. To ask a real one, and so record them anew, name one with the stock sample data:
//   STOCK_GEOSERVER_URL=http://localhost:8080/geoserver npm run test:long -- test/docs/tutorial
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { Recorder } from '../live/support/recorder.js';
import { Tape } from '../live/support/tape.js';
import { cleanEnvironment } from '../support/fenceline-process.js';
import { freePort } from '../support/servers.js';

const recording = 'test/docs/recordings/tutorial.json.br';
const separator = '-- next step --';

/** Both lead to the built program without npm, whose install and build the package's tests cover. */
const launchers = `
  npm() { [ "$1 $2" = 'start --' ] && exec "$NODE" "$PROGRAM" start "\${@:3}"; }
  npx() { [ "$1" = fenceline ] && "$NODE" "$PROGRAM" "\${@:2}"; }
`;

/** Each `sh` block, with the `text` block that follows it. */
function stepsOf(page: string) {
  const blocks = page.matchAll(/^```sh\n(.*?)\n```\n(?:\n```text\n(.*?)\n```\n)?/gms);
  return [...blocks].map(([, command, shown = '']) => ({ command, shown }));
}

/** `…` stands for any text, and all else must be there as shown. */
function patternOf(shown: string): RegExp {
  const parts = shown.split('…').map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's');
}

/** Whether the tutorial's map has paint at each place. */
async function paintAt(file: string, places: Record<string, [longitude: number, latitude: number]>) {
  const { data, info } = await sharp(file).greyscale().raw().toBuffer({ resolveWithObject: true });
  const at = ([x, y]: number[]) => Math.round((50 - y) * 10) * info.width + Math.round((x + 125) * 10);
  return Object.keys(places).filter((name) => data[at(places[name]) * info.channels] < 250);
}

test('the commands of the tutorial print and draw what it shows', async () => {
  const target = process.env.STOCK_GEOSERVER_URL;
  const tape = target ? new Tape() : Tape.load(recording);
  const geoserver = new Recorder({ tape, target });
  await geoserver.start();
  onTestFinished(() => geoserver.stop());
  const cwd = mkdtempSync(join(tmpdir(), 'fenceline-tutorial-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));

  const [port, adminPort] = [await freePort(), await freePort()];
  const page = readFileSync('docs/guides/tutorial.md', 'utf8')
    .replaceAll('localhost:8080', new URL(geoserver.url).host)
    .replaceAll('localhost:8000', `localhost:${port}`)
    .replaceAll('localhost:8001', `localhost:${adminPort}`);
  const [start, ...steps] = stepsOf(page);
  const env = cleanEnvironment({
    NODE: process.execPath,
    PROGRAM: resolve('dist/cli/main.js'),
    FENCELINE_PORT: port,
    FENCELINE_ADMIN_PORT: adminPort,
    no_proxy: '*',
  });

  const firstTerminal = spawn('bash', ['-c', launchers + start.command], { cwd, env });
  const closed = once(firstTerminal, 'close');
  onTestFinished(async () => void (firstTerminal.kill(), await closed));
  let log = '';
  await new Promise((started, reject) => {
    firstTerminal.stderr.on('data', (chunk) => {
      log += chunk;
      if (/is listening/.test(log) && /Catalog loaded|cannot be read/.test(log)) started(log);
    });
    void closed.then(() => reject(new Error(`${start.command} ended early: ${log}`)));
  });

  const script = steps.map(({ command }) => `${command}\necho '${separator}'\n`).join('');
  const { stdout } = await promisify(execFile)('bash', ['-c', `exec 2>&1${launchers}${script}`], {
    cwd,
    env,
  });
  const printed = stdout.replaceAll('\r', '').split(separator);
  expect.soft(geoserver.unrecorded, 'requests with no recording: see the top of this file').toEqual([]);
  for (const [at, { command, shown }] of steps.entries()) {
    expect(printed[at].trim(), command).toMatch(patternOf(shown));
  }

  const places: Parameters<typeof paintAt>[1] = {
    illinois: [-89.5, 41.3],
    'michigan inside the area': [-85.6, 42.4],
    'michigan beyond the edge': [-83.8, 42.4],
    'iowa, with too few people': [-95, 42.8],
    'texas, outside the area': [-98, 29.5],
  };
  expect(await paintAt(join(cwd, 'admin.png'), places)).toEqual(Object.keys(places));
  expect(await paintAt(join(cwd, 'ann.png'), places)).toEqual(['illinois', 'michigan inside the area']);
  if (target) tape.save(recording);
});
