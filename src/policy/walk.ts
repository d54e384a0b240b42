import { type Path, pathsOf } from './match.js';
import type { Action, Resource, Rule } from './model.js';
import type { Entry, RuleList } from './rules/rule-list.js';
import type { Subject } from './subject.js';
import { allLimits, type Limit, termsOf } from './terms.js';

/** One role's way through the rules that match. */
export interface Walk extends Path<Rule> {
  /** The rule that ended it; absent if it ran off the end of the list. */
  readonly last?: Entry<Rule>;
  /** Absent when the walk is denied. */
  readonly limit?: Limit;
  /** The rules that made the outcome. */
  readonly deciding: readonly Entry<Rule>[];
}

export interface Walks {
  readonly resource: Resource;
  readonly rules: RuleList<Rule>;
  /** In the order of the subject's roles. */
  readonly byRole: readonly Walk[];
}

export function walkRules(
  rules: RuleList<Rule>,
  subject: Subject,
  action: Action,
  resource: Resource,
): Walks {
  return { resource, rules, byRole: pathsOf(rules, subject, resource, action).map(walk) };
}

function walk({ role, entries }: Path<Rule>): Walk {
  const limits: Limit[] = [];
  for (const entry of entries) {
    const { limit, fault } = termsOf(entry);
    const { access } = entry.rule;
    if (access === 'DENY' || fault) {
      return { role, entries, last: entry, limit: undefined, deciding: [entry] };
    }
    limits.push(limit);
    if (access === 'ALLOW') {
      return {
        role,
        entries,
        last: entry,
        limit: allLimits(limits),
        deciding: entries.slice(0, limits.length),
      };
    }
  }
  return { role, entries, last: undefined, limit: undefined, deciding: [] };
}
