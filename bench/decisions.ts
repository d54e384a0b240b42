// The cost of the rule engine alone. Run it with `npx tsx --expose-gc bench/decisions.ts`.
import type { Catalog, Layer } from '../src/catalog/model.js';
import { createAccess } from '../src/ogc/access.js';
import { assess } from '../src/policy/assess.js';
import { decisionOf, draftOf } from '../src/policy/decide.js';
import type { Caller, Rule, RuleMatch } from '../src/policy/model.js';
import { Policy, type PolicyChange } from '../src/policy/policy.js';
import { subjectOf } from '../src/policy/subject.js';

const action = { service: 'WMS', request: 'GetMap' };
const rounds = 7;
const decisionsPerRound = 10_000;
const roleNames = (count: number): string[] => Array.from({ length: count }, (_, n) => `role${n}`);
const addressOf = (n: number): string => `10.${n >> 16}.${(n >> 8) & 255}.${n & 255}`;
const layerOf = (n: number): Layer => ({
  kind: 'layer',
  workspace: 'w',
  name: `layer${n}`,
  qualifiedName: `w:layer${n}`,
});
const someone: Caller = { user: 'someone', roles: roleNames(5), ip: '192.0.2.1', date: '2026-06-15' };

/** The match fields of rule `n`, and a question that this rule answers. */
interface Family {
  readonly rule: (n: number) => RuleMatch;
  readonly question: (n: number) => { readonly caller?: Partial<Caller>; readonly layer?: number };
}

const families: Record<string, Family> = {
  'role and layer': {
    rule: (n) => ({ roleName: `role${n % 5}`, layer: `layer${Math.floor(n / 5)}` }),
    question: (n) => ({ layer: Math.floor(n / 5) }),
  },
  user: { rule: (n) => ({ userName: `user${n}` }), question: (n) => ({ caller: { user: `user${n}` } }) },
  role: {
    rule: (n) => ({ roleName: `team${n}` }),
    question: (n) => ({ caller: { roles: [...roleNames(4), `team${n}`] } }),
  },
  'address range': {
    rule: (n) => ({ addressRange: `${addressOf(n)}/32` }),
    question: (n) => ({ caller: { ip: addressOf(n) } }),
  },
};

function rulesOf(count: number, match: (n: number) => RuleMatch): Rule[] {
  return Array.from({ length: count }, (_, n) => ({
    id: n + 1,
    priority: n + 1,
    access: 'ALLOW',
    workspace: 'w',
    ...match(n),
  }));
}

const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? NaN;

function timed<T>(work: () => T): [milliseconds: number, result: T] {
  const start = performance.now();
  const result = work();
  return [performance.now() - start, result];
}

/** Microseconds for each of a round of decisions, spread over all the rules. No memo or cache takes part. */
async function decideRound(policy: Policy, family: Family, round: number): Promise<number[]> {
  const times: number[] = [];
  for (let i = 0; i < decisionsPerRound; i++) {
    const n = ((round * decisionsPerRound + i) * 7919) % policy.rules.size;
    const { caller, layer = 0 } = family.question(n);
    const [who, target] = [{ ...someone, ...caller }, layerOf(layer)];
    const start = performance.now();
    const decision = await decisionOf(draftOf(assess(policy, { subject: subjectOf(who), action, target })));
    times.push((performance.now() - start) * 1000);
    if (!decision.ruleIds.includes(n + 1)) throw new Error(`Rule ${n + 1} should have decided`);
  }
  return times;
}

async function compareSizes(name: string, family: Family): Promise<object> {
  const policies = [100, 100_000].map((count) => Policy.of({ rules: rulesOf(count, family.rule) }));
  const times: number[][][] = policies.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [at, policy] of policies.entries()) times[at]?.push(await decideRound(policy, family, round));
  }
  // The first round warms the compiler.
  const [few = [], many = []] = times.map((byRound) => byRound.slice(1).flat());
  const cell = (values: number[]): string =>
    `${quantile(values, 0.5).toFixed(1)} / ${quantile(values, 0.99).toFixed(1)}`;
  const ratio = Number((quantile(many, 0.5) / quantile(few, 0.5)).toFixed(2));
  return {
    'rules differ in': name,
    '100 rules': cell(few),
    '100,000 rules': cell(many),
    'ratio of medians': ratio,
  };
}

const insertAtTop = (n: number): PolicyChange[] => [
  { kind: 'shiftRules', from: 1, by: 1 },
  { kind: 'putRule', rule: { id: 1_000_000 + n, priority: 1, access: 'ALLOW', layer: `new${n}` } },
];

function batchAtTop(count: number): number {
  const changes = Array.from({ length: count }, (_, n) => insertAtTop(n));
  const [time, policy] = timed(() => changes.reduce((policy, each) => policy.apply(each), Policy.of()));
  if (policy.rules.at(-1)?.priority !== count) throw new Error('The first rule should have moved to the end');
  return time;
}

/** What capabilities ask: a verdict on each of 5,000 layers, for 20 roles with a rule on every layer. */
async function decideAllLayers(policy: Policy): Promise<number> {
  const catalog = { groupsHolding: () => [] } as unknown as Catalog;
  const layers = Array.from({ length: 5000 }, (_, n) => layerOf(n));
  const start = performance.now();
  const access = createAccess({ policy, catalog, caller: { ...someone, roles: roleNames(20) } });
  for (const layer of layers) {
    if (!(await access.decide(action, layer)).readable) throw new Error(`${layer.name} should be readable`);
  }
  return performance.now() - start;
}

function heapMegabytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 1e6;
}

async function measureLargePolicy(): Promise<Record<string, number>> {
  const empty = heapMegabytes();
  const rules = rulesOf(100_000, (n) => ({ roleName: `role${n % 20}`, layer: `layer${Math.floor(n / 20)}` }));
  const [load, policy] = timed(() => Policy.of({ rules }));
  const heap = heapMegabytes() - empty;
  const edits = Array.from({ length: rounds }, (_, n) => timed(() => policy.apply(insertAtTop(n))));
  const listings: number[] = [];
  for (const [, edited] of edits) listings.push(await decideAllLayers(edited));
  return {
    'load 100,000 rules, ms': load,
    'their heap, MB': heap,
    'insert at their top, ms': quantile(
      edits.map(([time]) => time),
      0.5,
    ),
    '5,000 layers for 20 roles, first time, ms': listings[0] ?? NaN,
    'the same after an edit, ms': quantile(listings, 0.5),
    '10,000 inserts at the top, ms': batchAtTop(10_000),
    '100,000 inserts at the top, ms': batchAtTop(100_000),
  };
}

const large = await measureLargePolicy();
console.table(
  Object.fromEntries(Object.entries(large).map(([name, value]) => [name, Number(value.toFixed(2))])),
);
console.log('One uncached decision for a caller with 5 roles, in µs: median / p99');
const rows: object[] = [];
for (const [name, family] of Object.entries(families)) rows.push(await compareSizes(name, family));
console.table(rows);
