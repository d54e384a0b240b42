import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RuleList } from '../../src/policy/rules/rule-list.js';
import { numbered } from './builders.js';

const byPlace = (a, b) => a.priority - b.priority || a.id - b.id;
const layers = (count) => numbered(Array.from({ length: count }, (_, n) => ({ layer: `l${n + 1}` })));

test.each([0, 1500])('a list of %i rules follows a plain array through thousands of edits', (count) => {
  const edit = fc.record({
    kind: fc.constantFrom('put', 'put', 'put', 'delete', 'shift'),
    id: fc.noBias(fc.integer({ min: 1, max: 4000 })),
    priority: fc.noBias(fc.integer({ min: -20, max: 600 })),
  });
  let plain = layers(count);
  let list = RuleList.of(plain);
  for (const { kind, id, priority } of fc.sample(edit, { seed: 7, numRuns: 3000 })) {
    const rule = { id, priority, access: 'ALLOW', layer: `l${id}` };
    if (kind === 'shift') {
      plain = plain.map((r) => (r.priority >= priority ? { ...r, priority: r.priority + 2 } : r));
    } else plain = plain.filter((r) => r.id !== id).concat(kind === 'put' ? rule : []);
    list = kind === 'shift' ? list.shift(priority, 2) : kind === 'put' ? list.put(rule) : list.delete(id);
    expect(list.countBelow(priority)).toBe(plain.filter((r) => r.priority < priority).length);
  }
  plain.sort(byPlace);
  expect([...list]).toEqual(plain);
  expect(plain.map(({ id }) => list.get(id))).toEqual(plain);
  expect(plain.map((_, index) => list.at(index))).toEqual(plain);
  expect(list.slice(500, 1100)).toEqual(plain.slice(500, 1100));
  expect([list.size, list.at(-1), list.at(list.size), list.at(-list.size - 1)]).toEqual([
    plain.length,
    plain.at(-1),
    undefined,
    undefined,
  ]);
});

test('a list that was emptied takes rules again', () => {
  const emptied = layers(600).reduce((list, { id }) => list.delete(id), RuleList.of(layers(600)));
  expect([...emptied.shift(0, 1).put(layers(1)[0])]).toEqual(layers(1));
});

test('ids past 32 bits stay apart, and one that is no id finds nothing', () => {
  const list = RuleList.of(numbered([{ id: 1 }, { id: 2 ** 32 + 1 }, { id: 2 ** 45 + 1 }]));
  expect(
    [1, 2 ** 32 + 1, 2 ** 45 + 1, 2 ** 33 + 1, -1, 1.5, NaN].map((id) => list.get(id)?.priority),
  ).toEqual([1, 2, 3, undefined, undefined, undefined, undefined]);
});

test('tells whether a run of priorities is taken', () => {
  const list = RuleList.of(numbered([{ priority: 5 }]));
  expect([list.occupies(5), list.occupies(4), list.occupies(3, 2), list.occupies(3, 3)]).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

const stored = { roleName: 'A', service: 'wms', addressRange: '10.0.0.0/8', validAfter: '2026-01-01' };

test.each([
  { what: 'the same fields and another grant', content: { ...stored, access: 'DENY' }, duplicate: 1 },
  { what: 'the service in another case', content: { ...stored, service: 'WMS' }, duplicate: 1 },
  { what: 'the range with host bits', content: { ...stored, addressRange: '10.1.2.3/8' }, duplicate: 1 },
  { what: 'the role in another case', content: { ...stored, roleName: 'a' } },
  { what: 'the name as a user', content: { ...stored, roleName: undefined, userName: 'A' } },
  {
    what: 'the date at the other end',
    content: { ...stored, validAfter: undefined, validBefore: '2026-01-01' },
  },
  { what: 'LIMIT', content: { ...stored, access: 'LIMIT' } },
  { what: "a LIMIT rule's fields", content: { layer: 'limited' } },
  { what: 'the id of the rule itself', content: stored, exceptId: 1 },
])('a rule with $what has the duplicate $duplicate', ({ content, exceptId, duplicate }) => {
  const list = RuleList.of(numbered([stored, { layer: 'limited', access: 'LIMIT' }]));
  expect(list.duplicateOf({ access: 'ALLOW', ...content }, exceptId)?.id).toBe(duplicate);
});
