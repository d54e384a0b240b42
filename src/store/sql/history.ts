import type { Event } from '../edit/journal.js';
import type { HistoryEntry, HistoryPage, HistoryQuery } from '../model.js';
import { inChunks } from './rows.js';
import type { Sql } from './schema.js';

const keptEntries = 1_000_000;

/** An actor's name may come from a token, and neither engine stores NUL. */
const storable = (actor: string): string => actor.replaceAll('\0', '\uFFFD');
const toJson = (value: object | null): string | null => value && JSON.stringify(value);
const fromJson = (json: string | null): HistoryEntry['before'] =>
  json === null ? null : (JSON.parse(json) as HistoryEntry['before']);

export async function appendHistory(
  sql: Sql,
  { revision, at, actor }: Pick<HistoryEntry, 'revision' | 'at' | 'actor'>,
  events: readonly Event[],
): Promise<void> {
  if (events.length === 0) return;
  await inChunks(events, (chunk) => {
    const rows = chunk.map(({ subject, ruleId, action, before, after }) => ({
      revision,
      at,
      actor: storable(actor),
      subject,
      rule_id: ruleId,
      action,
      old_value: toJson(before),
      new_value: toJson(after),
    }));
    return sql.insertInto('history').values(rows).execute();
  });
  await prune(sql);
}

async function prune(sql: Sql): Promise<void> {
  const edge = async (order: 'asc' | 'desc'): Promise<number> =>
    (await sql.selectFrom('history').select('id').orderBy('id', order).limit(1).executeTakeFirstOrThrow()).id;
  const firstKept = (await edge('desc')) - keptEntries + 1;
  if (firstKept <= 1) return;
  for (let below = await edge('asc'); below < firstKept;) {
    below = Math.min(below + 2000, firstKept);
    await sql.deleteFrom('history').where('id', '<', below).execute();
  }
}

export async function readHistory(sql: Sql, query: HistoryQuery): Promise<HistoryPage> {
  const subject = query.subject ?? (query.ruleId === undefined ? undefined : 'rule');
  let matching = sql.selectFrom('history');
  if (subject !== undefined) matching = matching.where('subject', '=', subject);
  if (query.ruleId !== undefined) matching = matching.where('rule_id', '=', query.ruleId);
  if (query.actor !== undefined) matching = matching.where('actor', '=', storable(query.actor));

  const { total } = await matching
    .select(({ fn }) => fn.countAll<number>().as('total'))
    .executeTakeFirstOrThrow();
  const rows = await matching
    .selectAll()
    .orderBy('id', 'desc')
    .limit(query.limit)
    .offset(query.offset)
    .execute();
  const entries = rows.map(({ rule_id, old_value, new_value, ...row }) => ({
    ...row,
    ruleId: rule_id,
    before: fromJson(old_value),
    after: fromJson(new_value),
  }));
  return { total, entries };
}
