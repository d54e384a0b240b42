import { spawnSync } from 'node:child_process';
import { test, type TestFunction } from 'vitest';
import { call } from './call.js';
import { realUrl } from './environment.js';

export const isLive = realUrl() !== undefined;

/** The names of the tests that a replay skips. */
export const liveOnlyTests = new Set<string>();

/** Debian's own, which sees the packages of OWSLib and QGIS. */
export const python = '/usr/bin/python3';

/** A program, or with `python:` before it a module. */
function isInstalled(need: string): boolean {
  const [, module] = need.split('python:');
  const { status } = module
    ? spawnSync(python, ['-c', `import importlib.util as u; exit(not u.find_spec('${module}'))`])
    : spawnSync('sh', ['-c', 'command -v "$0"', need]);
  return status === 0;
}

/** Whether the real GeoServer says that it has no such service. A recording has them all. */
export async function lacksService(service: string): Promise<boolean> {
  if (!isLive) return false;
  const { text } = await call(realUrl(), '/ows', { params: { service, request: 'GetCapabilities' } });
  return text.includes('>No service: (');
}

/** A test that needs the real GeoServer, and perhaps programs such as `ogrinfo`. Without them it skips and says why. */
export function liveTest(name: string, body: TestFunction, { needs = [] }: { needs?: string[] } = {}): void {
  liveOnlyTests.add(name);
  test(name, (context) => {
    const missing = isLive
      ? needs.find((program) => !isInstalled(program))
      : 'GEOSERVER_HOME or GEOSERVER_URL';
    if (missing === undefined) return body(context);
    if (isLive && process.env.CI) throw new Error(`${missing} is not installed`);
    console.warn(`SKIPPED, for want of ${missing}: ${name}`);
    context.skip(`needs ${missing}`);
  });
}
