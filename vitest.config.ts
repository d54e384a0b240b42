import { defineConfig } from 'vitest/config';

const isLive = ['GEOSERVER_URL', 'GEOSERVER_HOME', 'TWIN_GEOSERVER_URLS'].some((name) => process.env[name]);

/** `npm run test:long` runs these, and `npm test` all others. Their time goes into other processes, or into waiting. */
const long = [
  'test/cache/areas.test.ts',
  'test/cli/serve.test.ts',
  'test/console/*-in-browser.test.ts',
  'test/docs/tutorial.test.ts',
  'test/limits/*.test.ts',
  'test/live/twins/long-slice.test.ts',
  'test/store/{nodes,outages}.test.ts',
];

/** These run on SQLite in `npm test`, and on PostgreSQL too in `npm run test:long`. */
const onEachEngine = ['test/store/{directory,rules}.test.ts'];

/** Each of these has a process to itself, and they start first. */
const isolated = [
  // Replaces Node's HTTP client.
  'test/identity/bearer.test.ts',
  // Needs the real cost of a password hash.
  'test/store/passwords.test.ts',
  // The slowest, which would leave a core idle if it came last.
  'test/live/twins/slice.test.ts',
];

const common = {
  // Tests that edit share one GeoServer.
  fileParallelism: !isLive,
  // The default leaves a core idle, which on a small machine is half of them.
  maxWorkers: '100%',
  // Generous, because no test measures speed and several start real servers.
  testTimeout: 120_000,
  hookTimeout: 240_000,
};

const sharing = {
  ...common,
  // Loading the source anew takes longer than most files' tests. A recording must not owe anything to another file.
  isolate: isLive,
  setupFiles: ['test/support/setup.ts'],
};

export default defineConfig({
  test: {
    globalSetup: ['test/live/support/global-setup.ts'],
    projects: [
      { test: { ...common, name: 'isolated', include: isolated } },
      { test: { ...sharing, name: 'long', include: [...long, ...onEachEngine], provide: { isLong: true } } },
      {
        test: { ...sharing, name: 'quick', include: ['test/**/*.test.ts'], exclude: [...isolated, ...long] },
      },
    ],
  },
});
