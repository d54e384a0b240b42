import { pace } from '../../util/pace.js';
import type { AnyContent, ListOf } from '../edit/rule-kinds.js';
import type { Placed } from '../model.js';
import { deleteRows, eachRow, putRows } from './rows.js';
import type { RuleRow, Sql } from './schema.js';

type RuleTable = 'rules' | 'admin_rules';

/** In priority order. */
export async function loadRules<Content>(sql: Sql, table: RuleTable): Promise<Placed<Content>[]> {
  const following = new Map<number, Content & { id: number; priority: number }>();
  let count = 0;
  await eachRow(sql, table, (row) => {
    const content = JSON.parse(row.content) as Content & object;
    following.set(row.previous_id, Object.assign(content, { id: row.id, priority: row.priority_step }));
    count += 1;
  });

  const rules: Placed<Content>[] = [];
  for (let rule = following.get(0); rule && rules.length < count; rule = following.get(rule.id)) {
    rule.priority += rules.at(-1)?.priority ?? 0;
    rules.push(rule);
  }
  // To go on without some of the rules could drop a DENY.
  if (rules.length < count) {
    throw new Error(
      `the table ${table} is damaged: its order breaks off after ${rules.length} of ${count} rows`,
    );
  }
  return rules;
}

function rowOf<Content extends AnyContent>(list: ListOf<Content>, rule: Placed<Content>): RuleRow {
  const { id, priority, ...content } = rule;
  const index = list.countBelow(priority);
  const previous = index > 0 ? list.at(index - 1) : undefined;
  return {
    id,
    previous_id: previous?.id ?? 0,
    priority_step: priority - (previous?.priority ?? 0),
    content: JSON.stringify(content),
  };
}

export async function saveRules<Content extends AnyContent>(
  sql: Sql,
  table: RuleTable,
  list: ListOf<Content>,
  touched: Iterable<number>,
): Promise<void> {
  const put: Placed<Content>[] = [];
  const deleted: number[] = [];
  for (const id of touched) {
    const rule = list.get(id);
    if (rule) put.push(rule);
    else deleted.push(id);
    await pace();
  }
  await deleteRows(sql, table, deleted);
  await putRows(sql, table, put, (rule) => rowOf(list, rule));
}
