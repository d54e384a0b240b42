// The built code, because a thread cannot load TypeScript.
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseArea } from '../../dist/geometry/areas/area.js';
import { combine, workOut } from '../../dist/policy/pending-area.js';
import { AreaThread, isHeavy } from '../../dist/cache/area-thread.js';
import { AreaThread as UnbuiltThread } from '../../src/cache/area-thread.js';

function circle({ x = 10, y = 45, radius = 1, vertices = 12_000, srid = 4326 } = {}) {
  const ring = Array.from({ length: vertices + 1 }, (_, n) => {
    const angle = (2 * Math.PI * (n % vertices)) / vertices;
    return `${x + radius * Math.cos(angle)} ${y + radius * Math.sin(angle)}`;
  });
  return parseArea(`SRID=${srid};POLYGON((${ring.join()}))`);
}

function open(Thread = AreaThread) {
  const log = { warn: vi.fn() };
  const thread = new Thread(log);
  onTestFinished(() => thread.close());
  return { thread, log };
}

const projected = circle({ x: 600_000, y: 5_000_000, radius: 10_000, srid: 32632 });
const pendingAreas = {
  'one area': circle(),
  'a projected area': projected,
  'a union': combine('union', [circle(), circle({ x: 11 })]),
  'an intersection that is one of its parts': combine('intersection', [projected, circle({ radius: 5 })]),
  'an empty intersection': combine('intersection', [circle(), circle({ x: 20 })]),
};
const summaryOf = ({ key, bounds, geometry, native }) =>
  JSON.stringify([key, bounds, native?.srid, geometry]);

test('each of several grounds asked at once comes to what it does without the thread', async () => {
  const { thread, log } = open();
  const areas = await Promise.all(Object.values(pendingAreas).map((pending) => thread.workOut(pending)));
  for (const [at, [name, pending]] of Object.entries(pendingAreas).entries()) {
    expect(summaryOf(areas[at]) === summaryOf(workOut(pending)), name).toBe(true);
  }
  expect(log.warn).not.toHaveBeenCalled();
});

test('an area that cannot be worked out is an error, and the next one is served', async () => {
  const { thread } = open();
  await expect(thread.workOut({ key: 'broken', text: 'POINT(1 2)' })).rejects.toThrow('not a POINT');
  expect((await thread.workOut(circle())).bounds).toEqual([9, 44, 11, 46]);
});

test('where no thread starts, the area is worked out all the same', async () => {
  const { thread, log } = open(UnbuiltThread);
  expect((await thread.workOut(circle())).bounds).toEqual([9, 44, 11, 46]);
  expect(log.warn).toHaveBeenCalledOnce();
});

test.each([
  { what: 'a small area', pending: circle({ vertices: 4_000 }), heavy: false },
  { what: 'a large area', pending: circle(), heavy: true },
  {
    what: 'small areas that are large together',
    pending: combine(
      'union',
      [10, 11].map((x) => circle({ x, vertices: 4_000 })),
    ),
    heavy: true,
  },
])('$what: heavy is $heavy', ({ pending, heavy }) => {
  expect(isHeavy(pending)).toBe(heavy);
});
