import { aclKeyOf, parseAclRule, sortAclRules } from '../../policy/acl/keys.js';
import type { Acl, AclKind, AclRule } from '../../policy/model.js';
import { RuleError } from '../../policy/rule-error.js';
import { HttpError } from '../http/errors.js';

/** One set of ACL rules, by the identity of their names and in stored order. */
export class AclSet {
  readonly #rules: Map<string, AclRule>;

  constructor(
    private readonly acl: Acl,
    private readonly kind: AclKind,
  ) {
    this.#rules = new Map(acl[kind].map((rule) => [this.#keyOf(rule), rule]));
  }

  add(given: readonly AclRule[]): Acl {
    const rules = this.#checked(given, false);
    refuseConflicts(
      'Already existing rules',
      rules.filter((rule) => this.#has(rule)),
    );
    return this.#with(rules);
  }

  change(given: readonly AclRule[]): Acl {
    const rules = this.#checked(given, true);
    refuseConflicts(
      'Unknown rules',
      rules.filter((rule) => !this.#has(rule)),
    );
    return this.#with(rules);
  }

  remove(resource: string): Acl {
    const rule = { resource, roles: '' };
    this.#checked([rule], true);
    if (!this.#rules.delete(this.#keyOf(rule))) throw new HttpError(404, `Rule not found: ${resource}`);
    return this.#with([]);
  }

  /** A stored rule can always be reached, even one that only an import can create. */
  #checked(given: readonly AclRule[], reachesStored: boolean): AclRule[] {
    const seen = new Map<string, AclRule>();
    for (const entry of given) {
      const rule = this.#parse(entry, reachesStored && this.#has(entry));
      const twin = seen.get(this.#keyOf(rule));
      if (twin && twin.roles !== rule.roles) {
        throw new HttpError(422, `Invalid rule ${entry.resource}: it is given twice, with different roles`);
      }
      seen.set(this.#keyOf(rule), rule);
    }
    return [...seen.values()];
  }

  #parse({ resource, roles }: AclRule, imported: boolean): AclRule {
    try {
      return parseAclRule(this.kind, resource, roles, { imported });
    } catch (cause) {
      throw cause instanceof RuleError ? new HttpError(422, cause.message, { cause }) : cause;
    }
  }

  #with(rules: readonly AclRule[]): Acl {
    for (const rule of rules) this.#rules.set(this.#keyOf(rule), rule);
    return { ...this.acl, [this.kind]: sortAclRules(this.kind, [...this.#rules.values()]) };
  }

  #has(rule: AclRule): boolean {
    return this.#rules.has(this.#keyOf(rule));
  }

  #keyOf({ resource }: AclRule): string {
    return aclKeyOf(this.kind, resource);
  }
}

function refuseConflicts(what: string, rules: readonly AclRule[]): void {
  if (rules.length > 0) {
    throw new HttpError(409, `${what}: ${rules.map(({ resource }) => resource).join(',')}`);
  }
}
