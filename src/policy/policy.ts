import { defaultAcl } from './acl/keys.js';
import type { Acl, AdminRule, Rule } from './model.js';
import { RuleList } from './rules/rule-list.js';

/** Plain data, fit for a change log. A shift adds `by` to every priority from `from` on. */
export type PolicyChange =
  | { readonly kind: 'putRule'; readonly rule: Rule }
  | { readonly kind: 'putAdminRule'; readonly rule: AdminRule }
  | { readonly kind: 'deleteRule' | 'deleteAdminRule'; readonly id: number }
  | { readonly kind: 'shiftRules' | 'shiftAdminRules'; readonly from: number; readonly by: number }
  | { readonly kind: 'clearRules' | 'clearAdminRules' }
  | { readonly kind: 'setAcl'; readonly acl: Acl };

export interface PolicyContent {
  readonly revision?: number;
  readonly rules?: readonly Rule[];
  readonly adminRules?: readonly AdminRule[];
  readonly acl?: Acl;
}

/** Every rule at one revision. Immutable, so a request keeps the snapshot that it began with. */
export class Policy {
  private constructor(
    readonly revision: number,
    readonly rules: RuleList<Rule>,
    readonly adminRules: RuleList<AdminRule>,
    readonly acl: Acl,
  ) {}

  /** Filters and areas are not read until a decision needs them. */
  static of({ revision = 0, rules = [], adminRules = [], acl = defaultAcl }: PolicyContent = {}): Policy {
    return new Policy(revision, RuleList.of(rules), RuleList.of(adminRules), acl);
  }

  /** Like `of`, and awaits `pause` now and then, so that a running proxy goes on serving. */
  static async load(content: PolicyContent, pause: () => Promise<void>): Promise<Policy> {
    const { revision, adminRules, acl } = Policy.of({ ...content, rules: [] });
    return new Policy(revision, await RuleList.load(content.rules ?? [], pause), adminRules, acl);
  }

  /** The policy after the changes. It checks nothing: see `validateRule` and `RuleList.duplicateOf`. */
  apply(changes: Iterable<PolicyChange>, revision = this.revision): Policy {
    let { rules, adminRules, acl }: Omit<Policy, 'apply'> = this;
    for (const change of changes) {
      switch (change.kind) {
        case 'putRule':
          rules = rules.put(change.rule);
          break;
        case 'deleteRule':
          rules = rules.delete(change.id);
          break;
        case 'shiftRules':
          rules = rules.shift(change.from, change.by);
          break;
        case 'clearRules':
          rules = RuleList.of([]);
          break;
        case 'putAdminRule':
          adminRules = adminRules.put(change.rule);
          break;
        case 'deleteAdminRule':
          adminRules = adminRules.delete(change.id);
          break;
        case 'shiftAdminRules':
          adminRules = adminRules.shift(change.from, change.by);
          break;
        case 'clearAdminRules':
          adminRules = RuleList.of([]);
          break;
        case 'setAcl':
          acl = change.acl;
      }
    }
    return new Policy(revision, rules, adminRules, acl);
  }
}
