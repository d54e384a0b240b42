import { callerOf } from '../caller.js';
import type { DiagnosisParts } from '../parts.js';
import { checkConfiguration } from './configuration.js';
import { type CheckReport, Findings } from './findings.js';
import { checkNames } from './names.js';
import { checkRules } from './rules.js';
import { checkForwarding, checkUpstream } from './upstream.js';

export interface CheckOptions {
  /** Whom to try the upstream as, where callers are named to it in a header. */
  readonly user?: string;
  /** Leaves out all that needs the upstream. */
  readonly offline?: boolean;
}

/** Looks for mistakes in the set-up and the rules. It changes nothing, here or upstream. */
export async function check(
  parts: DiagnosisParts,
  options: CheckOptions = {},
  findings = new Findings(),
): Promise<CheckReport> {
  const { snapshot } = parts.store;
  const { policy } = snapshot;
  const { instance } = parts.config;
  const caller = callerOf({ user: options.user }, snapshot, instance);

  const catalog = options.offline ? undefined : await checkUpstream(parts, findings);
  if (catalog) await checkForwarding(parts, { caller, catalog, policy }, findings);
  checkConfiguration(parts, findings);
  await checkRules(policy.rules, caller.date, findings);
  if (catalog) await checkNames(policy, instance, catalog, findings);
  return findings.report({ revision: snapshot.revision, rules: policy.rules.size });
}
