import type { Acl, AdminRule, Rule } from '../../policy/model.js';
import type { Policy, PolicyChange } from '../../policy/policy.js';
import type { HistoryEntry } from '../model.js';

export type Counter = 'user' | 'group' | 'instance' | 'key' | 'rule' | 'adminRule';
export type LastIds = Partial<Record<Counter, number>>;
export type Event = Pick<HistoryEntry, 'subject' | 'ruleId' | 'action'> &
  Record<'before' | 'after', Rule | AdminRule | Acl | null>;

/** What a transaction has done to the policy so far. Nothing reaches the database until it ends. */
export class Journal {
  readonly at = new Date().toISOString();
  readonly changes: PolicyChange[] = [];
  readonly events: Event[] = [];

  constructor(
    public policy: Policy,
    readonly lastIds: LastIds,
  ) {}

  nextId(counter: Counter): number {
    return (this.lastIds[counter] = (this.lastIds[counter] ?? 0) + 1);
  }

  apply(change: PolicyChange): void {
    this.policy = this.policy.apply([change]);
    this.changes.push(change);
  }
}
