import type { Insertable, Selectable } from 'kysely';
import { pace } from '../../util/pace.js';
import type { Schema, Sql } from './schema.js';

export type TableWithIds = 'users' | 'user_groups' | 'instances' | 'access_keys' | 'rules' | 'admin_rules';

/** Kysely cannot type a query whose table is a parameter; all these need is the id. */
const asAny = (table: TableWithIds): 'rules' => table as 'rules';

/** Reads a page at a time, so that neither the event loop nor memory takes a whole table at once. */
export async function eachRow<Name extends TableWithIds>(
  sql: Sql,
  table: Name,
  visit: (row: Selectable<Schema[Name]>) => void,
): Promise<void> {
  for (let after: number | undefined = 0; after !== undefined; await pace()) {
    const rows: { id: number }[] = await sql
      .selectFrom(asAny(table))
      .selectAll()
      .where('id', '>', after)
      .orderBy('id')
      .limit(1000)
      .execute();
    for (const row of rows) visit(row as Selectable<Schema[Name]>);
    after = rows.at(-1)?.id;
  }
}

export function deleteRows(sql: Sql, table: TableWithIds, ids: readonly number[]): Promise<void> {
  return inChunks(ids, (chunk) => sql.deleteFrom(asAny(table)).where('id', 'in', chunk).execute());
}

export function putRows<Name extends TableWithIds, Item>(
  sql: Sql,
  table: Name,
  items: readonly Item[],
  toRow: (item: Item) => Required<Insertable<Schema[Name]>>,
): Promise<void> {
  return inChunks(items, (chunk) => {
    const rows = chunk.map(toRow) as unknown as Schema['rules'][];
    const columns = Object.keys(rows[0] ?? {}).filter((column) => column !== 'id') as 'content'[];
    return sql
      .insertInto(asAny(table))
      .values(rows)
      .onConflict((conflict) =>
        conflict
          .column('id')
          .doUpdateSet((row) =>
            Object.fromEntries(columns.map((name) => [name, row.ref(`excluded.${name}`)])),
          ),
      )
      .execute();
  });
}

/** Hands the items to `work` a statement's worth at a time. */
export async function inChunks<T>(items: readonly T[], work: (chunk: T[]) => unknown): Promise<void> {
  const size = 250;
  for (let start = 0; start < items.length; start += size) {
    await work(items.slice(start, start + size));
    await pace();
  }
}
