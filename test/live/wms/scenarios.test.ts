import { expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import {
  allow,
  allowAll,
  exceptionOf,
  expectBlank,
  expectMasked,
  expectSameBytes,
  limit,
  map,
  meets,
  pixelsOf,
  type Query,
} from './support.js';

const live = useLive(import.meta.url);
const layers = 'demo:parcels';
const proxied = (params: Query, as?: string) =>
  live.fetch('/wms', { params: map({ layers, ...params }), as });
const direct = (params: Query) => live.direct('/wms', { params: map({ layers, ...params }) });

function circle([x, y]: number[], radius: number, vertices: number) {
  const points = Array.from({ length: vertices }, (_, index) => {
    const angle = (2 * Math.PI * index) / vertices;
    return `${(x + radius * Math.cos(angle)).toFixed(6)} ${(y + radius * Math.sin(angle)).toFixed(6)}`;
  });
  return `POLYGON ((${[...points, points[0]].join(', ')}))`;
}

test.each([
  { srs: 'EPSG:4326', bbox: '-180,-90,180,90' },
  { srs: 'EPSG:4326', bbox: '9,44,13,47' },
  { srs: 'EPSG:3857', bbox: '-20037508.34,-20037508.34,20037508.34,20037508.34' },
  { srs: 'EPSG:3857', bbox: '1000000,5460000,1450000,5950000' },
])('a LIMIT to the whole world grants nothing alone, and limits nothing in $srs at $bbox', async (frame) => {
  const world = limit(layers, [-180, -90, 180, 90]);
  await live.setRules(world);
  expect(exceptionOf(await proxied(frame)).code).toBe('LayerNotDefined');
  await live.setRules(world, allowAll);
  expectSameBytes(await proxied(frame), await direct(frame));
});

test('areas narrow within a role and add up across roles', async () => {
  await live.addUser('user1', ['NORTH', 'SOUTH']);
  await live.addUser('user2', ['STRICT']);
  const limits = [
    ['NORTH', boxes.a],
    ['SOUTH', boxes.b],
    ['STRICT', boxes.a],
    ['STRICT', boxes.b],
  ] as const;
  await live.setRules(...limits.map(([roleName, box]) => ({ ...limit(layers, box), roleName })), allowAll);
  const oracle = await direct({ cql_filter: `${meets('geom', boxes.a)} OR ${meets('geom', boxes.b)}` });
  await expectMasked(await proxied({}, 'user1'), oracle, { boxes: [boxes.a, boxes.b] });
  await expectBlank(await proxied({}, 'user2'));
});

test.each([
  ['GET', 120],
  ['POST', 1100],
])('a long filter by %s holds together with a read filter and a large area', async (method, vertices) => {
  const area = circle([11, 45.6], 1.25, 5000);
  await live.setRules(
    { access: 'LIMIT', limits: { allowedArea: area } },
    allow(layers, { cqlFilterRead: 'zone < 3' }),
  );
  const cql_filter = [circle([10.2, 45.7], 0.4, vertices), circle([11.7, 45.2], 0.3, vertices)]
    .map((shape) => `INTERSECTS(geom, ${shape})`)
    .join(' OR ');
  const params = map({ layers, cql_filter });
  const reply = await live.fetch('/wms', method === 'GET' ? { params } : { form: params });
  const [shown, whole] = [
    await pixelsOf(reply),
    await pixelsOf(await direct({ featureid: 'parcels.1,parcels.2,parcels.4,parcels.6' })),
  ];
  for (let y = 0; y < 120; y++) {
    for (let x = 0; x < 160; x++) {
      const distance = Math.hypot(9 + (x + 0.5) / 40 - 11, 47 - (y + 0.5) / 40 - 45.6);
      if (
        Math.abs(distance - 1.25) > 0.001 &&
        shown.at(x, y)[3] !== (distance < 1.25 ? whole.at(x, y)[3] : 0)
      )
        expect.fail(`pixel ${x}, ${y}`);
    }
  }
});
