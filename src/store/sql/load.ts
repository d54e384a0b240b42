import type { Selectable } from 'kysely';
import type { Acl, AdminRuleContent, RuleContent } from '../../policy/model.js';
import { Policy } from '../../policy/policy.js';
import { pace } from '../../util/pace.js';
import { changePolicy, changeTables, type Change, type State } from '../state.js';
import { loadDirectory } from './directory.js';
import { loadRules } from './rules.js';
import type { Schema, Sql } from './schema.js';

export async function loadState(sql: Sql): Promise<State> {
  const { revision, stamp, acl } = await sql.selectFrom('state').selectAll().executeTakeFirstOrThrow();
  const tables = await loadDirectory(sql);
  const rules = await loadRules<RuleContent>(sql, 'rules');
  const adminRules = await loadRules<AdminRuleContent>(sql, 'admin_rules');
  const policy = await Policy.load({ revision, rules, adminRules, acl: JSON.parse(acl) as Acl }, pace);
  return { ...tables, revision, stamp, policy };
}

export async function readStamp(sql: Sql): Promise<string> {
  return (await sql.selectFrom('state').select('stamp').executeTakeFirstOrThrow()).stamp;
}

async function replay(
  state: State,
  rows: readonly Selectable<Schema['changes']>[],
): Promise<State | undefined> {
  let current = state;
  for (const { revision, stamp, change: json } of rows) {
    if (json === null) return undefined;
    const change = JSON.parse(json) as Change;
    const policy = await changePolicy(current.policy, change.policy);
    current = { ...changeTables(current, change), revision, stamp, policy: policy.apply([], revision) };
  }
  return current;
}

/**
 * The state that the change log leads to, if it still leads on from `state`. It takes one statement, and so
 * no transaction: each round trip is time in which a withdrawn grant still holds here.
 */
export async function followLog(sql: Sql, state: State): Promise<State | undefined> {
  const known = sql
    .selectFrom('changes as known')
    .select('known.revision')
    .where('known.revision', '=', state.revision)
    .where('known.stamp', '=', state.stamp);
  const rows = await sql
    .selectFrom('changes')
    .selectAll()
    .where('revision', '>', state.revision)
    .where((builder) => builder.exists(known))
    .orderBy('revision')
    .execute();
  return rows.length > 0 ? replay(state, rows) : undefined;
}

/** The state at the revision of a transaction. */
export async function catchUp(sql: Sql, state: State): Promise<State> {
  if ((await readStamp(sql)) === state.stamp) return state;
  return (await followLog(sql, state)) ?? loadState(sql);
}
