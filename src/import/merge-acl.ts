import { isDeepStrictEqual } from 'node:util';
import { aclKeyOf, sortAclRules, splitRoles } from '../policy/acl/keys.js';
import { aclKinds, type AclKind, type AclRule } from '../policy/model.js';
import type { Transaction } from '../store/model.js';
import type { Bundle, Change, MergeOptions } from './model.js';

export function mergeAcl(tx: Transaction, bundles: readonly Bundle[], options: MergeOptions): void {
  let { acl } = tx;
  const catalogMode = bundles.findLast((bundle) => bundle.catalogMode)?.catalogMode;
  if (catalogMode) {
    const action = catalogMode === acl.catalogMode ? 'keep' : 'change';
    options.report.changes.push({ action, kind: 'catalog mode', name: catalogMode });
    acl = { ...acl, catalogMode };
  }
  for (const kind of aclKinds.filter((each) => bundles.some((bundle) => bundle[each]))) {
    const given = bundles.flatMap((bundle) => bundle[kind] ?? []);
    acl = { ...acl, [kind]: mergeSet(kind, acl[kind], given, options) };
  }
  if (!isDeepStrictEqual(acl, tx.acl)) tx.setAcl(acl);
}

/** The given rules keep their order, which decides among REST rules, and follow those that stay. */
function mergeSet(
  kind: AclKind,
  stored: readonly AclRule[],
  given: readonly AclRule[],
  { replace, report }: MergeOptions,
): AclRule[] {
  const byKey = (rules: readonly AclRule[]): Map<string, AclRule> =>
    new Map(rules.map((rule) => [aclKeyOf(kind, rule.resource), rule]));
  const note = (action: Change['action'], { resource, roles }: AclRule): void => {
    report.changes.push({ action, kind: `${kind} ACL rule`, name: `${resource} = ${roles}` });
  };
  const others = byKey(stored);
  const merged = [...byKey(given)].map(([key, rule]) => {
    const before = others.get(key);
    others.delete(key);
    const isKept =
      before && isDeepStrictEqual(new Set(splitRoles(before.roles)), new Set(splitRoles(rule.roles)));
    note(before ? (isKept ? 'keep' : 'change') : 'add', rule);
    return isKept ? before : rule;
  });
  if (replace) for (const rule of others.values()) note('remove', rule);
  return sortAclRules(kind, replace ? merged : [...others.values(), ...merged]);
}
