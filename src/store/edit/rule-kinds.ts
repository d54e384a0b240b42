import type { AdminRule, AdminRuleContent, Rule, RuleContent } from '../../policy/model.js';
import type { Policy, PolicyChange } from '../../policy/policy.js';
import type { RuleList } from '../../policy/rules/rule-list.js';
import { validateAdminRule, validateRule } from '../../policy/validate.js';
import type { Placed } from '../model.js';

export type AnyContent = RuleContent | AdminRuleContent;
export type ListOf<Content> = RuleList<Placed<Content> & (Rule | AdminRule)>;

/** All that differs between editing rules and editing admin rules. */
export interface RuleKind<Content extends AnyContent> {
  readonly subject: 'rule' | 'adminRule';
  readonly noun: string;
  listOf(policy: Policy): ListOf<Content>;
  validate(content: Content): Content;
  put(rule: Placed<Content>): PolicyChange;
  readonly delete: 'deleteRule' | 'deleteAdminRule';
  readonly shift: 'shiftRules' | 'shiftAdminRules';
  readonly clear: 'clearRules' | 'clearAdminRules';
}

export const dataRules: RuleKind<RuleContent> = {
  subject: 'rule',
  noun: 'Rule',
  listOf: (policy) => policy.rules,
  validate: validateRule,
  put: (rule) => ({ kind: 'putRule', rule }),
  delete: 'deleteRule',
  shift: 'shiftRules',
  clear: 'clearRules',
};

export const adminRules: RuleKind<AdminRuleContent> = {
  subject: 'adminRule',
  noun: 'Admin rule',
  listOf: (policy) => policy.adminRules,
  validate: validateAdminRule,
  put: (rule) => ({ kind: 'putAdminRule', rule }),
  delete: 'deleteAdminRule',
  shift: 'shiftAdminRules',
  clear: 'clearAdminRules',
};
