import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Generous, because no test measures speed and several start real servers.
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
