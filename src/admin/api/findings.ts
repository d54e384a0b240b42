import type { FastifyInstance } from 'fastify';
import type { Catalog } from '../../catalog/model.js';
import { checkReport, Findings, type CheckReport } from '../../diagnosis/check/findings.js';
import { checkNames } from '../../diagnosis/check/names.js';
import { checkRules } from '../../diagnosis/check/rules.js';
import type { DiagnosisParts } from '../../diagnosis/parts.js';
import { dayOf } from '../../policy/day.js';
import type { Policy } from '../../policy/policy.js';
import { apiRoute } from './route.js';

export function findingRoutes(app: FastifyInstance, { store, catalogs, config }: DiagnosisParts): void {
  let last: { inputs: readonly unknown[]; report: Promise<CheckReport> } | undefined;

  async function find(policy: Policy, catalog: Catalog | undefined, today: string): Promise<CheckReport> {
    const findings = new Findings();
    await checkRules(policy.rules, today, findings);
    if (catalog) await checkNames(policy, config.instance, catalog, findings);
    return findings.report({ revision: policy.revision, rules: policy.rules.size });
  }

  apiRoute(app, {
    method: 'GET',
    path: '/findings',
    summary: 'Look for mistakes in the rules alone',
    description: 'The part of `/api/check` that concerns rules. It does not probe the upstream.',
    response: checkReport,
    handle() {
      const { policy } = store.snapshot;
      const [catalog, today] = [catalogs.current(), dayOf(new Date())];
      const inputs = [policy.rules, policy.acl, catalog, today];
      if (!last?.inputs.every((input, at) => input === inputs[at]))
        last = { inputs, report: find(policy, catalog, today) };
      return last.report.catch((error: unknown) => {
        last = undefined;
        throw error;
      });
    },
  });
}
