import { randomBytes } from 'node:crypto';
import type { Draft } from '../edit/draft.js';
import { adminName } from '../model.js';
import { changeTables, sizeOf, type Change, type State } from '../state.js';
import { saveDirectory } from './directory.js';
import { appendHistory } from './history.js';
import { saveRules } from './rules.js';
import type { Sql } from './schema.js';

/** A node that is further behind than this, or meets a larger change, loads everything again. */
const keptRevisions = 1000;
const maxLoggedOperations = 5000;

/** Whether it is more than what a first start and a first login do. */
function isRealUse(change: Change): boolean {
  const users = { ...change.users, put: change.users.put.filter(({ name }) => name !== adminName) };
  return sizeOf({ ...change, users, keys: { put: [], deleted: [] } }) > 0;
}

/** Writes a finished draft as the revision after `state`. A draft that changed nothing writes nothing. */
export async function saveDraft(sql: Sql, state: State, draft: Draft, actor: string): Promise<State> {
  const change = draft.finish();
  const size = sizeOf(change);
  if (size === 0) return state;

  const { journal } = draft;
  const head = { revision: state.revision + 1, stamp: randomBytes(9).toString('base64url') };
  const policy = journal.policy.apply([], head.revision);
  await saveDirectory(sql, change);
  await saveRules(sql, 'rules', policy.rules, draft.rules.touched);
  await saveRules(sql, 'admin_rules', policy.adminRules, draft.adminRules.touched);
  await appendHistory(sql, { revision: head.revision, at: journal.at, actor }, journal.events);

  const logged = size > maxLoggedOperations ? null : JSON.stringify(change);
  await sql
    .insertInto('changes')
    .values({ ...head, change: logged })
    .execute();
  await sql
    .deleteFrom('changes')
    .where('revision', '<', head.revision - keptRevisions)
    .execute();
  await sql
    .updateTable('state')
    .set({
      ...head,
      last_ids: JSON.stringify(journal.lastIds),
      is_new: isRealUse(change) ? 0 : undefined,
      acl: policy.acl === state.policy.acl ? undefined : JSON.stringify(policy.acl),
    })
    .execute();
  return { ...changeTables(state, change), ...head, policy };
}
