// The built code, since tsx wraps every closure of the sources to keep its name.
import assert from 'node:assert';
import { matchRules } from '../dist/policy/matched-rules.js';
import { decide } from '../dist/policy/decide.js';
import { Policy } from '../dist/policy/policy.js';
import { subjectOf } from '../dist/policy/subject.js';
import { alternate, figure, median, quantile, report } from './support/measure.js';

const action = { service: 'WMS', request: 'GetMap' };
const decisionsPerRound = 10_000;
const roles = Array.from({ length: 5 }, (_, n) => `role${n}`);
const someone = { user: 'someone', roles, ip: '192.0.2.1', date: '2026-06-15' };
const addressOf = (n) => `10.${n >> 16}.${(n >> 8) & 255}.${n & 255}`;

/** By what the rules differ in: the match fields of rule `n`, and a question that this rule answers. */
const families = {
  'role and layer': {
    rule: (n) => ({ roleName: roles[n % 5], layer: `layer${Math.floor(n / 5)}` }),
    question: (n) => ({ layer: Math.floor(n / 5) }),
  },
  user: { rule: (n) => ({ userName: `user${n}` }), question: (n) => ({ caller: { user: `user${n}` } }) },
  role: {
    rule: (n) => ({ roleName: `team${n}` }),
    question: (n) => ({ caller: { roles: [...roles.slice(1), `team${n}`] } }),
  },
  'address range': {
    rule: (n) => ({ addressRange: `${addressOf(n)}/32` }),
    question: (n) => ({ caller: { ip: addressOf(n) } }),
  },
};

/** One decision for a caller with 5 roles, by the rule engine alone. No memo or cache takes part. */
export async function decisions(_rig, { rounds }) {
  for (const [name, family] of Object.entries(families)) {
    const policies = { few: policyOf(100, family), many: policyOf(100_000, family) };
    const { few, many } = await alternate(policies, rounds, (policy, round) =>
      timeDecisions(policy, family, round),
    );
    const ratio = many.median / few.median;
    const times = ({ median, p99 }) => `median ${figure(median)} µs, p99 ${figure(p99)} µs`;
    report(`100 rules by ${name}`, times(few));
    report(`100,000 rules by ${name}`, `${times(many)}, ${figure(ratio)} × as long`, ratio <= 2);
  }
}

function policyOf(count, family) {
  const ruleOf = (_, n) => ({
    id: n + 1,
    priority: n + 1,
    access: 'ALLOW',
    workspace: 'w',
    ...family.rule(n),
  });
  return Policy.of({ rules: Array.from({ length: count }, ruleOf) });
}

/** The questions are spread over all the rules. */
async function timeDecisions(policy, family, round) {
  const times = [];
  for (let i = 0; i < decisionsPerRound; i++) {
    const n = ((round * decisionsPerRound + i) * 7919) % policy.rules.size;
    const { caller, layer = 0 } = family.question(n);
    const who = { ...someone, ...caller };
    const target = { kind: 'layer', workspace: 'w', name: `layer${layer}` };
    const start = performance.now();
    const matched = matchRules(policy, { subject: subjectOf(who), action, target });
    const decision = await decide(matched, policy.acl.catalogMode).workOut();
    times.push((performance.now() - start) * 1000);
    assert(decision.ruleIds.includes(n + 1), 'The rule for this question should have decided');
  }
  return { median: median(times), p99: quantile(times, 0.99) };
}
