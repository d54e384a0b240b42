import type { AdminRuleContent, RuleContent } from '../../policy/model.js';
import type { Position } from '../../store/model.js';
import type { Fields } from '../body/fields.js';
import { adminRuleKind, ruleKind } from '../rules/kinds.js';
import type { RuleInput } from '../rules/model.js';
import { readAdminMatch, readDetails, readLimits, readMatch } from '../rules/read.js';

export function readRule(fields: Fields): RuleInput<RuleContent> {
  fields.ignore('id');
  return {
    position: readPriority(fields),
    match: { ...readMatch(fields), instance: fields.text('instance') },
    access: fields.choice(ruleKind.accesses, 'access'),
    limits: fields.record('limits', readLimits),
    layerDetails: fields.record('layerDetails', readDetails),
  };
}

export function readAdminRule(fields: Fields): RuleInput<AdminRuleContent> {
  fields.ignore('id');
  return {
    position: readPriority(fields),
    match: { ...readAdminMatch(fields), instance: fields.text('instance') },
    access: fields.choice(adminRuleKind.accesses, 'access'),
  };
}

function readPriority(fields: Fields): Position | undefined {
  const value = fields.integer('priority');
  return value === undefined ? undefined : { kind: 'fixedPriority', value };
}
