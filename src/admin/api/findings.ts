import type { FastifyInstance } from 'fastify';
import { checkReport, Findings, type CheckReport } from '../../diagnosis/check/findings.js';
import { checkNames } from '../../diagnosis/check/names.js';
import { checkRules } from '../../diagnosis/check/rules.js';
import type { DiagnosisParts } from '../../diagnosis/parts.js';
import { dayOf } from '../../policy/day.js';
import { apiRoute } from './route.js';

export function findingRoutes(app: FastifyInstance, { store, catalogs, config }: DiagnosisParts): void {
  let last: { inputs: readonly unknown[]; report: CheckReport } | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  async function find(): Promise<CheckReport> {
    const { policy } = store.snapshot;
    const [catalog, today] = [catalogs.current(), dayOf(new Date())];
    const inputs = [policy.rules, policy.acl, catalog, today];
    if (last?.inputs.every((input, at) => input === inputs[at])) return last.report;
    const findings = new Findings();
    await checkRules(policy.rules, today, findings);
    if (catalog) await checkNames(policy, config.instance, catalog, findings);
    last = { inputs, report: findings.report({ revision: policy.revision, rules: policy.rules.size }) };
    return last.report;
  }

  apiRoute(app, {
    method: 'GET',
    path: '/findings',
    summary: 'Look for mistakes in the rules alone',
    description: 'The part of `/api/check` that concerns rules. It does not probe the upstream.',
    response: checkReport,
    handle() {
      // One check at a time: those that wait through a run of edits then share the last one.
      const report = queue.then(find);
      queue = report.catch(() => undefined);
      return report;
    },
  });
}
