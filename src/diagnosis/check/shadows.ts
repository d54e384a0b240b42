import { serviceNames } from '../../policy/match.js';
import type { Rule } from '../../policy/model.js';
import { assignInPlace } from '../../policy/rules/int-map.js';
import { MatchIndex } from '../../policy/rules/match-index.js';
import type { Pattern } from '../../policy/rules/pattern.js';
import type { Entry } from '../../policy/rules/rule-list.js';
import { anonymousRole, authenticatedRole, isImplicitRole } from '../../policy/subject.js';

/** The ALLOW and DENY rules so far, each of which ends every walk that it matches in. */
export class Shadows {
  private index = new MatchIndex<Entry<Rule>>();

  add(entry: Entry<Rule>): void {
    if (entry.rule.access !== 'LIMIT') {
      this.index = this.index.file(entry, { present: true, assign: assignInPlace });
    }
  }

  /**
   * The rules that between them end every walk before it gets to this pattern; none if some walk does.
   * A rule for one role covers nothing in the walk of another, nor in that of a caller without roles.
   */
  covering(pattern: Pattern): Entry<Rule>[] {
    const covers = implicitRolesOf(pattern).map((role) => this.coverFor(pattern, role));
    return covers.every((cover) => cover !== undefined) ? [...new Set(covers)] : [];
  }

  private coverFor(pattern: Pattern, implicitRole: string): Entry<Rule> | undefined {
    const { roleName, service, network, validAfter = '', validBefore = '9999-99-99' } = pattern;
    const candidates = this.index.find({
      ...pattern,
      roles: roleName === undefined || isImplicitRole(roleName) ? [implicitRole] : [implicitRole, roleName],
      services: service === undefined ? [] : serviceNames({ service, request: '' }),
      address: network,
    });
    return candidates.find(
      ({ pattern: cover }) =>
        (cover.validAfter ?? '') <= validAfter && (cover.validBefore ?? validBefore) >= validBefore,
    );
  }
}

/** Whom a pattern can match: only a caller who has logged in has a name or roles. */
function implicitRolesOf({ userName, roleName }: Pattern): string[] {
  if (roleName === anonymousRole) return [anonymousRole];
  return (userName ?? roleName) === undefined ? [authenticatedRole, anonymousRole] : [authenticatedRole];
}
