import { mayAdminister } from './acl/layers.js';
import { pathsOf } from './match.js';
import type { Caller } from './model.js';
import type { Policy } from './policy.js';
import { subjectOf } from './subject.js';

/**
 * Whether the caller may change a workspace's configuration, by an admin rule or by GeoServer's
 * `workspace.*.a` rule. It gives no access to data.
 */
export function administers(policy: Policy, caller: Caller, workspace: string): boolean {
  const subject = subjectOf(caller);
  if (subject.isAdministrator) return true;
  if (subject.user === undefined) return false;
  const paths = pathsOf(policy.adminRules, subject, { workspace });
  return (
    paths.some(({ entries: [first] }) => first?.rule.access === 'ADMIN' && !first.pattern.unreadable) ||
    mayAdminister(policy.acl, subject, workspace)
  );
}
