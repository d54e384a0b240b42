import { defineConfig } from 'vitest/config';

const isLive = Boolean(process.env.GEOSERVER_URL ?? process.env.GEOSERVER_HOME);

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/live/support/global-setup.ts'],
    // Tests that edit share one GeoServer.
    fileParallelism: !isLive,
    // The default leaves a core idle, which on a small machine is half of them.
    maxWorkers: '100%',
    // Generous, because no test measures speed and several start real servers.
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
