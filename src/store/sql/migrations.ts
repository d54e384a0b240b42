import { randomBytes } from 'node:crypto';
import { sql as raw } from 'kysely';
import { defaultAcl } from '../../policy/acl/keys.js';
import type { Database, Sql } from './schema.js';

type Migration = (sql: Sql, engine: Database['engine']) => Promise<void>;

async function version1(sql: Sql, engine: Database['engine']): Promise<void> {
  // In SQLite only `integer` makes the key the row's own id.
  const key = engine === 'sqlite' ? 'integer primary key' : 'bigint primary key';
  const serial = engine === 'sqlite' ? `${key} autoincrement` : `${key} generated always as identity`;
  const entity = `id ${key}, name text not null unique, created_at text not null`;
  const rule = `id ${key}, previous_id bigint not null, priority_step bigint not null, content text not null`;
  const statements = [
    `create table state (revision bigint not null, stamp text not null, is_new smallint not null,
      generated_secret text not null, last_ids text not null, acl text not null)`,
    `create table users (${entity}, ext_id text, full_name text, email_address text,
      enabled smallint not null, admin smallint not null, password_hash text)`,
    `create table user_groups (${entity}, ext_id text, enabled smallint not null)`,
    `create table memberships (user_id bigint not null references users on delete cascade,
      group_id bigint not null references user_groups on delete cascade, primary key (user_id, group_id))`,
    'create index memberships_by_group on memberships (group_id)',
    `create table instances (${entity}, description text, base_url text, user_name text, encrypted_password text)`,
    `create table access_keys (${entity}, purpose text not null, user_name text not null, roles text not null,
      description text, expires_at text)`,
    `create table rules (${rule})`,
    `create table admin_rules (${rule})`,
    `create table changes (revision ${key}, stamp text not null, change text)`,
    `create table history (id ${serial}, revision bigint not null, at text not null, actor text not null,
      subject text not null, rule_id bigint, action text not null, old_value text, new_value text)`,
    'create index history_by_rule on history (rule_id, id)',
  ];
  for (const statement of statements) await raw.raw(statement).execute(sql);

  const first = { revision: 0, stamp: randomBytes(9).toString('base64url') };
  const secret = randomBytes(32).toString('base64url');
  await sql.insertInto('changes').values(first).execute();
  await sql
    .insertInto('state')
    .values({
      ...first,
      is_new: 1,
      generated_secret: secret,
      last_ids: '{}',
      acl: JSON.stringify(defaultAcl),
    })
    .execute();
}

/** A migration's number is its place here, from 1. Append, and never change a released one. */
const migrations: readonly Migration[] = [version1];

/** Runs under the writers' lock, so that nodes may start together. */
export function migrate(database: Database): Promise<void> {
  return database.write(async (sql) => {
    await raw`create table if not exists migrations (version integer primary key, applied_at text not null)`.execute(
      sql,
    );
    const { rows } = await raw<{
      version: number | null;
    }>`select max(version) as version from migrations`.execute(sql);
    const found = rows[0]?.version ?? 0;
    if (found > migrations.length) {
      throw new Error(
        `its schema is version ${found}, and this Fenceline knows up to version ${migrations.length}. Upgrade Fenceline`,
      );
    }
    for (const [index, migration] of migrations.entries()) {
      if (index < found) continue;
      await migration(sql, database.engine);
      await raw`insert into migrations values (${index + 1}, ${new Date().toISOString()})`.execute(sql);
    }
  });
}
