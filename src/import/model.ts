import type { AclKind, AclRule, AdminRuleContent, CatalogMode, RuleContent } from '../policy/model.js';
import type { GroupFields, InstanceFields, UserFields } from '../store/model.js';

export type Named<Fields> = Fields & { readonly name: string };

export interface Ranked<Content> {
  /** Valid, and in its stored form. */
  readonly content: Content;
  readonly priority: number;
}

/** What one file or one answer of a server holds. A part that it does not speak of is absent. */
export interface Bundle extends Readonly<Partial<Record<AclKind, readonly AclRule[]>>> {
  readonly groups?: readonly Named<GroupFields>[];
  readonly users?: readonly Named<UserFields>[];
  readonly instances?: readonly Named<InstanceFields>[];
  readonly rules?: readonly Ranked<RuleContent>[];
  readonly adminRules?: readonly Ranked<AdminRuleContent>[];
  readonly catalogMode?: CatalogMode;
  /** What was left out, or will behave otherwise than it did. */
  readonly warnings?: readonly string[];
}

export interface Change {
  readonly action: 'add' | 'change' | 'remove' | 'keep';
  /** Such as `user` or `layers ACL rule`. */
  readonly kind: string;
  readonly name: string;
}

export interface Report {
  readonly changes: Change[];
  readonly warnings: string[];
}

export interface MergeOptions {
  /** Also remove what the store has and the sources lack, in each list of rules that they hold. */
  readonly replace: boolean;
  readonly report: Report;
}
