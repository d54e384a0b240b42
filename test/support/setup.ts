// Runs before each test file that shares its process with others.
import { afterAll, vi } from 'vitest';
import { cost } from '../../src/store/passwords.js';

// A hash at the real cost takes a tenth of a second, and most tests make several. Each hash states its own cost, so
// cheap and real ones work side by side. A Fenceline in a process of its own keeps the real cost.
Object.assign(cost, { logN: 10, r: 2 });

// Vitest itself removes only the spies.
afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});
