import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { freePort } from '../../support/servers.js';

const startupMilliseconds = 300_000;
const openedPackages = [
  'java.base/java.lang',
  'java.base/java.lang.reflect',
  'java.base/java.text',
  'java.base/java.util',
  'java.desktop/java.awt.font',
  'java.desktop/sun.awt.image',
  'java.desktop/sun.java2d.pipe',
  'java.naming/com.sun.jndi.ldap',
];

/** Starts GeoServer's binary distribution on loopback, on an empty data directory that `stop` removes. */
export async function startGeoServer(home: string) {
  if (!existsSync(join(home, 'start.jar'))) {
    throw new Error(`GEOSERVER_HOME must be an unpacked binary distribution, and ${home} has no start.jar`);
  }
  const data = mkdtempSync(join(tmpdir(), 'fenceline-geoserver-'));
  // Without this file at start-up, the REST API refuses even the administrator.
  mkdirSync(join(data, 'security'));
  writeFileSync(join(data, 'security/rest.properties'), '/**;GET,POST,PUT,DELETE=ADMIN\n');
  const port = await freePort();
  const logFile = join(data, 'console.log');
  const log = openSync(logFile, 'w');
  const child = spawn(
    process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin/java') : 'java',
    [
      '-Xmx1g',
      '--add-exports=java.desktop/sun.awt.image=ALL-UNNAMED',
      ...openedPackages.map((name) => `--add-opens=${name}=ALL-UNNAMED`),
      '-Djava.awt.headless=true',
      '-Dfile.encoding=UTF-8',
      '-Duser.timezone=UTC',
      `-DGEOSERVER_DATA_DIR=${data}`,
      ...['-jar', 'start.jar', 'jetty.http.host=127.0.0.1', `jetty.http.port=${port}`],
    ],
    { cwd: home, stdio: ['ignore', log, log], env: { ...process.env, LC_ALL: 'C.UTF-8' } },
  );
  let ending: string | undefined;
  const ended = once(child, 'exit').then(
    () => (ending = 'it exited'),
    (error) => (ending = error.message),
  );
  async function stop(): Promise<void> {
    child.kill('SIGKILL');
    await ended;
    rmSync(data, { recursive: true, force: true });
  }

  const url = `http://127.0.0.1:${port}/geoserver`;
  for (
    const deadline = Date.now() + startupMilliseconds;
    !ending && Date.now() < deadline;
    await setTimeout(1000)
  ) {
    const response = await fetch(`${url}/wms?request=GetCapabilities`).catch(() => undefined);
    await response?.arrayBuffer();
    if (response?.ok) return { url, stop };
  }
  const failure = `GeoServer did not start (${ending ?? 'timed out'}):\n${readFileSync(logFile, 'utf8').slice(-3000)}`;
  await stop();
  throw new Error(failure);
}
