// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const stamp = 'dist/.built';

function readJson(path) {
  return existsSync(join(root, path)) ? JSON.parse(readFileSync(join(root, path), 'utf8')) : undefined;
}

function changedAt(path) {
  return statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function npm(command) {
  // Through a shell, because npm is a batch file on Windows. Its output goes to standard error.
  const { status } = spawnSync(`npm ${command}`, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const locked = readJson('package-lock.json').packages;
const isInstalled = (name) =>
  readJson(`node_modules/${name}/package.json`)?.version === locked[`node_modules/${name}`].version;

if (!Object.keys({ ...locked[''].dependencies, ...locked[''].devDependencies }).every(isInstalled)) {
  // No dependency needs an install script, and the project's own would build a second time.
  npm('ci --include=dev --ignore-scripts --no-audit --no-fund');
}

const sources = readdirSync(join(root, 'src'), { recursive: true }).map((file) => join('src', file));
if ([...sources, 'package-lock.json', 'tsconfig.json'].some((file) => changedAt(file) > changedAt(stamp))) {
  npm('run build');
  writeFileSync(join(root, stamp), '');
}
