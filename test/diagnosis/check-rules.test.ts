import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Findings } from '../../src/diagnosis/check/findings.js';
import { checkRules } from '../../src/diagnosis/check/rules.js';
import { days, queries, ruleContents } from '../policy/arbitraries.js';
import { ask, policyOf } from '../policy/builders.js';

async function reportOn(rules, today = '2026-06-15') {
  const findings = new Findings();
  await checkRules(policyOf(rules).rules, today, findings);
  return findings.report({ revision: 0, rules: rules.length });
}

const found = async (rules) =>
  (await reportOn(rules)).findings.map(({ code, ruleIds }) => `${code} ${ruleIds}`);

test.each([
  [{ workspace: 'w' }, { workspace: 'w', layer: 'a' }, true],
  [{ workspace: 'w', layer: 'a' }, { workspace: 'w' }, false],
  [{}, { roleName: 'A' }, true],
  [{ roleName: 'A' }, { roleName: 'A', userName: 'ines' }, true],
  [{ roleName: 'A' }, { userName: 'ines' }, false],
  [{ roleName: 'A' }, { roleName: 'B' }, false],
  [{ roleName: 'ROLE_AUTHENTICATED' }, { roleName: 'A' }, true],
  [{ roleName: 'ROLE_AUTHENTICATED' }, { userName: 'ines' }, true],
  [{ roleName: 'ROLE_AUTHENTICATED' }, { layer: 'a' }, false],
  [{ roleName: 'ROLE_ANONYMOUS' }, { roleName: 'A' }, false],
  [{ service: 'wms' }, { service: 'WMS', request: 'GetMap' }, true],
  [{ service: 'GWC' }, { service: 'WMTS' }, true],
  [{ service: 'GWC' }, { service: 'WMS' }, false],
  [{ addressRange: '10.0.0.0/8' }, { addressRange: '10.1.0.0/16' }, true],
  [{ addressRange: '10.0.0.0/16' }, { addressRange: '10.0.0.0/8' }, false],
  [{ addressRange: '0.0.0.0/0' }, { layer: 'a' }, false],
  [{ validBefore: '2027-01-01' }, { validAfter: '2026-01-01', validBefore: '2027-01-01' }, true],
  [{ validBefore: '2027-01-01' }, { validAfter: '2026-01-01' }, false],
  [{ validAfter: '2026-01-01' }, { layer: 'a' }, false],
  [{ access: 'LIMIT' }, { layer: 'a' }, false],
  [{}, { access: 'LIMIT' }, true],
])('%j covers %j: %s', async (first, second, covers) => {
  expect(await found([first, second])).toEqual(covers ? ['rule-shadowed 2,1'] : []);
});

const limit = (match) => ({ access: 'LIMIT', ...match });

test.each([
  [
    [{ roleName: 'ROLE_AUTHENTICATED' }, { roleName: 'ROLE_ANONYMOUS' }, { layer: 'a' }],
    ['rule-shadowed 3,1,2'],
  ],
  [[limit({ layer: 'a' })], ['limit-without-allow 1']],
  [[{ layer: 'a' }, limit({ workspace: 'w' })], ['limit-without-allow 2']],
  [[limit({ layer: 'a' }), { layer: 'b' }, { layer: 'a', access: 'DENY' }], ['limit-without-allow 1']],
  [[limit({ roleName: 'A' }), { roleName: 'B' }], ['limit-without-allow 1']],
  [[limit({ roleName: 'ROLE_ANONYMOUS' }), { roleName: 'B' }], ['limit-without-allow 1']],
  [
    [limit({ layer: 'a' }), { layer: 'a', access: 'DENY' }, { layer: 'a', roleName: 'A' }],
    ['rule-shadowed 3,2', 'limit-without-allow 1'],
  ],
  [[limit({ roleName: 'A' }), { layer: 'a' }], []],
  [[limit({ roleName: 'A' }), { roleName: 'ROLE_AUTHENTICATED' }], []],
  [[limit({ service: 'GWC' }), { service: 'WMTS' }], []],
  [[{ validBefore: '2026-06-15' }], ['rule-never-matches 1']],
  [[{ validAfter: '2030-01-01', validBefore: '2030-01-02' }], ['rule-never-matches 1']],
  [[{ validAfter: '2030-01-01', validBefore: '2030-01-03' }], []],
  [[{ roleName: 'ROLE_ADMINISTRATOR' }], ['rule-never-matches 1']],
  [[{ layer: 'a', layerDetails: { cqlFilterRead: '(' } }], ['rule-unreadable 1']],
])('%j gives %j', async (rules, findings) => {
  expect(await found(rules)).toEqual(findings);
});

test('a rule that is said to do nothing never has an effect', () =>
  fc.assert(
    fc.asyncProperty(ruleContents, queries, async (rules, asked) => {
      const idle = (await reportOn(rules, days[0])).findings.map(({ ruleIds }) => ruleIds[0]);
      const policy = policyOf(rules);
      for (const query of asked) {
        const { trace } = await ask(policy, { ...query, roles: query.user ? query.roles : [] });
        const effective = trace
          .flatMap((walk) => walk.rules)
          .filter(({ effect }) => !/unreached|discarded/.test(effect));
        expect(effective.filter(({ id }) => idle.includes(id))).toEqual([]);
      }
    }),
    { seed: 20260615, numRuns: 300 },
  ));

test('a flood of findings is counted, and cut short', async () => {
  const report = await reportOn([{}, ...Array.from({ length: 1500 }, (_, n) => ({ layer: `l${n}` }))]);
  expect([report.counts.warning, report.findings.length, report.omitted]).toEqual([1500, 1000, 500]);
});
