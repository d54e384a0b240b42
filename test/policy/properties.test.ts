import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Policy } from '../../src/policy/policy.js';
import { points, queries, ruleContent, ruleContents } from './arbitraries.js';
import { ask, covers, numbered, policyOf } from './builders.js';
import { expectDecision } from './cases.js';
import { decideSlowly } from './oracle.js';

const settings = { seed: 20260615, numRuns: 150 };

async function expectAgreement(policy, rules, asked) {
  for (const query of asked) expectDecision(await ask(policy, query), decideSlowly(rules, query, points));
}

test('the indexed engine agrees with a plain evaluator', () =>
  fc.assert(
    fc.asyncProperty(ruleContents, queries, (contents, asked) =>
      expectAgreement(policyOf(contents), numbered(contents), asked),
    ),
    settings,
  ));

const id = fc.integer({ min: 1, max: 30 });
const change = fc.oneof(
  fc
    .tuple(ruleContent, id, id)
    .map(([rule, id, priority]) => ({ kind: 'putRule', rule: { ...rule, id, priority } })),
  fc.record({ kind: fc.constant('deleteRule'), id }),
  fc.record({ kind: fc.constant('shiftRules'), from: id, by: fc.integer({ min: 1, max: 5 }) }),
);

function applySlowly(rules, { kind, rule, id = rule?.id, from, by }) {
  if (kind === 'shiftRules') {
    return rules.map((r) => (r.priority >= from ? { ...r, priority: r.priority + by } : r));
  }
  return rules.filter((r) => r.id !== id).concat(rule ?? []);
}

test('they still agree after edits, which leave the old snapshot as it was', () =>
  fc.assert(
    fc.asyncProperty(
      ruleContents,
      fc.array(change, { maxLength: 30, size: 'max' }),
      queries,
      async (contents, changes, asked) => {
        const before = policyOf(contents);
        await expectAgreement(before.apply(changes), changes.reduce(applySlowly, numbered(contents)), asked);
        await expectAgreement(before, numbered(contents), asked.slice(0, 2));
      },
    ),
    settings,
  ));

test('adding a role with rules of its own never takes away what another role grants', () =>
  fc.assert(
    fc.asyncProperty(ruleContents, ruleContents, queries, async (contents, added, asked) => {
      const own = numbered(added).map((rule) => ({ ...rule, id: rule.id + 100, roleName: 'added' }));
      const policy = Policy.of({ rules: [...numbered(contents), ...own] });
      for (const query of asked) {
        const less = await ask(policy, { ...query, roles: [...query.roles, 'a'] });
        const more = await ask(policy, { ...query, roles: [...query.roles, 'a', 'added'] });
        expect(rightsOf(more)).toEqual(expect.arrayContaining(rightsOf(less)));
      }
    }),
    settings,
  ));

/** Everything that a decision permits, each as a word. */
function rightsOf({ grant, area, clipArea, cqlFilterRead, cqlFilterWrite, allowedStyles, attributes }) {
  if (grant === 'DENY') return [];
  const seen = (point) =>
    [area, clipArea].some((each) => each && covers(each, point)) || (!area && !clipArea);
  const zones = (filter) => [1, 2, 3, 4].filter((zone) => filter?.includes(String(zone)) ?? true);
  const accessTo = (name) => (attributes ? attributes[name] : 'READWRITE');
  return [
    'granted',
    ...points.filter(seen).map((point) => `see ${point}`),
    ...zones(cqlFilterRead).map((zone) => `read ${zone}`),
    ...zones(cqlFilterWrite).map((zone) => `write ${zone}`),
    ...(allowedStyles.length > 0 ? allowedStyles : ['s', 't', 'u', 'v']),
    ...['x', 'y', 'z'].filter((name) => accessTo(name)?.startsWith('READ')).map((name) => `read ${name}`),
    ...['x', 'y', 'z'].filter((name) => accessTo(name) === 'READWRITE').map((name) => `write ${name}`),
  ];
}
