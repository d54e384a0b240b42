import { expect, test } from 'vitest';
import { FadingCache } from '../../src/util/fading-cache.js';

function cacheOf(maxSize) {
  const clock = { ms: 1, now: () => clock.ms };
  return { clock, cache: new FadingCache(maxSize, ({ size }) => size, clock) };
}

test('an unused small entry goes, while a used one and a large one stay', () => {
  const { clock, cache } = cacheOf(1_000_000);
  for (const [key, size] of Object.entries({ unused: 10, used: 10, large: 100_000 })) {
    cache.set(key, { size });
  }
  clock.ms += 50_000;
  cache.get('used');
  clock.ms += 50_000;
  cache.set('new', { size: 10 });
  expect(cache.size).toBe(3);
  expect(['unused', 'used', 'large', 'new'].filter((key) => cache.get(key))).toEqual([
    'used',
    'large',
    'new',
  ]);
});

test('a full cache drops what was used longest ago', () => {
  const { cache } = cacheOf(100);
  for (const key of ['a', 'b', 'c']) cache.set(key, { size: 40 });
  expect(['a', 'b', 'c'].filter((key) => cache.get(key))).toEqual(['b', 'c']);
});
