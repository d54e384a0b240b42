import type { AdminRuleContent, RuleContent, RuleMatch } from '../../policy/model.js';
import type { Position, Ref } from '../../store/model.js';
import type { Fields } from '../body/fields.js';
import type { BodyNode } from '../body/node.js';
import { adminRuleKind, ruleKind } from '../rules/kinds.js';
import type { AnyContent, Patch, RuleInput } from '../rules/model.js';
import { readAdminMatch, readDetails, readLimits, readMatch } from '../rules/read.js';
import { readRef } from './read-entities.js';

export const positionKinds = ['fixedPriority', 'offsetFromTop', 'offsetFromBottom'] as const;

export function readRule(fields: Fields): RuleInput<RuleContent> {
  return {
    access: fields.choice(ruleKind.accesses, 'grant'),
    ...readCommon(fields, readMatch(fields)),
    constraints: fields.record('constraints', readDetails),
    limits: fields.record('limits', readLimits),
  };
}

export function readAdminRule(fields: Fields): RuleInput<AdminRuleContent> {
  return {
    access: fields.choice(adminRuleKind.accesses, 'grant'),
    ...readCommon(fields, readAdminMatch(fields)),
  };
}

/** A rule that was read, and is sent back, has a priority in place of a position. */
export function readPlace(fields: Fields): Position | undefined {
  const position = fields.record('position', readPosition);
  const value = fields.integer('priority');
  return position ?? (value === undefined ? undefined : { kind: 'fixedPriority', value });
}

function readCommon(
  fields: Fields,
  match: Patch<RuleMatch>,
): Pick<RuleInput<AnyContent>, 'position' | 'match' | 'references'> {
  fields.ignore('id');
  const user = subjectAt(fields.one('user'));
  const group = subjectAt(fields.one('group'));
  const instance = subjectAt(fields.one('instance'));
  return {
    position: readPlace(fields),
    match: {
      ...match,
      userName: match.userName || (user.name ?? match.userName),
      roleName: match.roleName || (group.name ?? match.roleName),
      instance: instance.name,
    },
    references: { user: user.ref, group: group.ref, instance: instance.ref },
  };
}

/** A nested id or name refers to a stored entity. Plain text is a name that need not be stored. */
function subjectAt(node: BodyNode | undefined): { readonly name?: string; readonly ref?: Ref } {
  if (!node) return {};
  return node.members.length === 0 ? { name: node.text.trim() } : { name: '', ref: readRef(node) };
}

function readPosition(fields: Fields): Position | undefined {
  const kind = fields.choice(positionKinds, 'position');
  const value = fields.integer('value');
  if (kind === undefined && value === undefined) return undefined;
  return { kind: kind ?? fields.missing('position'), value: value ?? fields.missing('value') };
}
