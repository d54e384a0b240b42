import type { Selectable } from 'kysely';
import { addTo } from '../../util/maps.js';
import type { Entity, Group, Instance, Key, User } from '../model.js';
import type { DirectoryChange, Tables } from '../state.js';
import { EntityTable } from '../table.js';
import { deleteRows, eachRow, inChunks, putRows, type TableWithIds } from './rows.js';
import type { Schema, Sql } from './schema.js';

type EntityRow = Pick<Schema['users'], 'id' | 'name' | 'created_at'>;

const entityOf = ({ id, name, created_at }: EntityRow): Entity => ({ id, name, createdAt: created_at });
const rowOf = ({ id, name, createdAt }: Entity): EntityRow => ({ id, name, created_at: createdAt });
const flag = (value: boolean): 0 | 1 => (value ? 1 : 0);

async function loadTable<Name extends TableWithIds, T extends Entity>(
  sql: Sql,
  table: Name,
  noun: string,
  read: (row: Selectable<Schema[Name]>) => T,
): Promise<EntityTable<T>> {
  const put: T[] = [];
  await eachRow(sql, table, (row) => put.push(read(row)));
  return new EntityTable<T>(noun).with({ put, deleted: [] });
}

async function loadMemberships(sql: Sql): Promise<Map<number, number[]>> {
  const groupIds = new Map<number, number[]>();
  for (const row of await sql.selectFrom('memberships').selectAll().orderBy('group_id').execute()) {
    addTo(groupIds, row.user_id, row.group_id);
  }
  return groupIds;
}

export async function loadDirectory(sql: Sql): Promise<Tables> {
  const memberships = await loadMemberships(sql);
  return {
    users: await loadTable(sql, 'users', 'User', (row): User => ({
      ...entityOf(row),
      extId: row.ext_id ?? undefined,
      fullName: row.full_name ?? undefined,
      emailAddress: row.email_address ?? undefined,
      enabled: row.enabled === 1,
      admin: row.admin === 1,
      passwordHash: row.password_hash ?? undefined,
      groupIds: memberships.get(row.id) ?? [],
    })),
    groups: await loadTable(sql, 'user_groups', 'Group', (row): Group => ({
      ...entityOf(row),
      extId: row.ext_id ?? undefined,
      enabled: row.enabled === 1,
    })),
    instances: await loadTable(sql, 'instances', 'Instance', (row): Instance => ({
      ...entityOf(row),
      description: row.description ?? undefined,
      baseUrl: row.base_url ?? undefined,
      userName: row.user_name ?? undefined,
      encryptedPassword: row.encrypted_password ?? undefined,
    })),
    keys: await loadTable(sql, 'access_keys', 'Key', (row): Key => ({
      ...entityOf(row),
      purpose: row.purpose,
      userName: row.user_name,
      roles: JSON.parse(row.roles) as string[],
      description: row.description ?? undefined,
      expiresAt: row.expires_at ?? undefined,
    })),
  };
}

async function saveMemberships(sql: Sql, users: readonly User[]): Promise<void> {
  const ids = users.map(({ id }) => id);
  await inChunks(ids, (chunk) => sql.deleteFrom('memberships').where('user_id', 'in', chunk).execute());
  const rows = users.flatMap(({ id, groupIds }) => groupIds.map((group_id) => ({ user_id: id, group_id })));
  await inChunks(rows, (chunk) => sql.insertInto('memberships').values(chunk).execute());
}

export async function saveDirectory(
  sql: Sql,
  { users, groups, instances, keys }: DirectoryChange,
): Promise<void> {
  // Deletes go first, because a new row may take the name of a deleted one.
  await deleteRows(sql, 'users', users.deleted);
  await deleteRows(sql, 'user_groups', groups.deleted);
  await deleteRows(sql, 'instances', instances.deleted);
  await deleteRows(sql, 'access_keys', keys.deleted);

  await putRows(sql, 'users', users.put, (user) => ({
    ...rowOf(user),
    ext_id: user.extId ?? null,
    full_name: user.fullName ?? null,
    email_address: user.emailAddress ?? null,
    enabled: flag(user.enabled),
    admin: flag(user.admin),
    password_hash: user.passwordHash ?? null,
  }));
  await putRows(sql, 'user_groups', groups.put, (group) => ({
    ...rowOf(group),
    ext_id: group.extId ?? null,
    enabled: flag(group.enabled),
  }));
  await saveMemberships(sql, users.put);
  await putRows(sql, 'instances', instances.put, (instance) => ({
    ...rowOf(instance),
    description: instance.description ?? null,
    base_url: instance.baseUrl ?? null,
    user_name: instance.userName ?? null,
    encrypted_password: instance.encryptedPassword ?? null,
  }));
  await putRows(sql, 'access_keys', keys.put, (key) => ({
    ...rowOf(key),
    purpose: key.purpose,
    user_name: key.userName,
    roles: JSON.stringify(key.roles),
    description: key.description ?? null,
    expires_at: key.expiresAt ?? null,
  }));
}
