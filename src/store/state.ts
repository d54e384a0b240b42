import type { Policy, PolicyChange } from '../policy/policy.js';
import { pace } from '../util/pace.js';
import type { Group, Instance, Key, Snapshot, User } from './model.js';
import type { EntityTable, TableChange } from './table.js';

export interface Tables {
  readonly users: EntityTable<User>;
  readonly groups: EntityTable<Group>;
  readonly instances: EntityTable<Instance>;
  readonly keys: EntityTable<Key>;
}

/** A snapshot as the store itself holds it. */
export type State = Tables & Pick<Snapshot, 'revision' | 'policy'> & { readonly stamp: string };

export interface DirectoryChange {
  readonly users: TableChange<User>;
  readonly groups: TableChange<Group>;
  readonly instances: TableChange<Instance>;
  readonly keys: TableChange<Key>;
}

/** What one transaction did. Plain JSON, as the change log keeps it. */
export interface Change extends DirectoryChange {
  readonly policy: readonly PolicyChange[];
}

export function sizeOf({ policy, ...tables }: Change): number {
  return Object.values(tables).reduce(
    (sum, { put, deleted }) => sum + put.length + deleted.length,
    policy.length,
  );
}

export function changeTables(tables: Tables, change: DirectoryChange): Tables {
  return {
    users: tables.users.with(change.users),
    groups: tables.groups.with(change.groups),
    instances: tables.instances.with(change.instances),
    keys: tables.keys.with(change.keys),
  };
}

export async function changePolicy(policy: Policy, changes: Iterable<PolicyChange>): Promise<Policy> {
  let changed = policy;
  for (const change of changes) {
    changed = changed.apply([change]);
    await pace();
  }
  return changed;
}
