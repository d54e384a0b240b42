import { spawnSync } from 'node:child_process';
import { test, type TestFunction } from 'vitest';
import { realUrl } from './environment.js';

export const isLive = realUrl() !== undefined;

/** The names of the tests that a replay skips. */
export const liveOnlyTests = new Set<string>();

const isInstalled = (program: string) => spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;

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
