import { isDeepStrictEqual } from 'node:util';
import type {
  Entity,
  Instance,
  InstanceFields,
  Store,
  TableEditor,
  Transaction,
  User,
  UserFields,
} from '../store/model.js';
import { verifyPassword } from '../store/passwords.js';
import { InputError, messageOf } from '../text/input-error.js';
import type { Bundle, Named, Report } from './model.js';

/** Adds the groups, users and instances, and writes the given fields over those of the same name. */
export async function mergeEntities(
  store: Store,
  tx: Transaction,
  bundle: Bundle,
  report: Report,
): Promise<void> {
  const { groups = [], users = [], instances = [] } = bundle;
  for (const group of groups) await put(tx.groups, 'group', group, report);

  for (const user of users) {
    const stored = tx.users.byName(user.name);
    const fields = await withoutKnownPassword(user, stored);
    if (stored?.admin && differs(tx, fields, stored)) {
      report.warnings.push(`the administrator ${user.name} exists, and is left as it is`);
      continue;
    }
    for (const group of user.groups ?? []) {
      if ('name' in group && !tx.groups.byName(group.name)) await put(tx.groups, 'group', group, report);
    }
    await put(tx.users, 'user', fields, report);
  }

  for (const instance of instances) {
    const { name, encryptedPassword } = instance;
    if (encryptedPassword && store.decrypt(encryptedPassword) === undefined) {
      report.warnings.push(
        `the password of the instance ${name} was encrypted under another secret; set it again`,
      );
    }
    await put(
      tx.instances,
      'instance',
      withoutKnownSecret(store, instance, tx.instances.byName(name)),
      report,
    );
  }
}

async function put<Stored extends Entity, Fields>(
  editor: TableEditor<Stored, Fields>,
  kind: string,
  fields: Named<Fields>,
  report: Report,
): Promise<void> {
  const { name } = fields;
  const before = editor.byName(name);
  try {
    const after = await (before ? editor.update({ name }, fields) : editor.insert(fields));
    const action = before ? (isDeepStrictEqual(defined(before), defined(after)) ? 'keep' : 'change') : 'add';
    report.changes.push({ action, kind, name });
  } catch (cause) {
    throw new InputError(`${kind} ${name}: ${messageOf(cause)}`, undefined, { cause });
  }
}

function defined(entity: object): object {
  return Object.fromEntries(Object.entries(entity).filter(([, value]) => value !== undefined));
}

function differs(tx: Transaction, { groups, ...fields }: Named<UserFields>, stored: User): boolean {
  const ids = groups?.map((group) => ('name' in group ? tx.groups.byName(group.name)?.id : group.id));
  if (ids && !isDeepStrictEqual(new Set(ids), new Set(stored.groupIds))) return true;
  return Object.entries(fields).some(
    ([key, value]) => value !== undefined && value !== (stored[key as keyof User] ?? ''),
  );
}

// Hashing and encrypting are salted, so writing the same password again would be a change.

async function withoutKnownPassword(
  user: Named<UserFields>,
  stored: User | undefined,
): Promise<Named<UserFields>> {
  const isKnown = user.password && stored && (await verifyPassword(user.password, stored.passwordHash));
  return isKnown ? { ...user, password: undefined } : user;
}

function withoutKnownSecret(
  store: Store,
  instance: Named<InstanceFields>,
  stored: Instance | undefined,
): Named<InstanceFields> {
  const known = stored?.encryptedPassword && store.decrypt(stored.encryptedPassword);
  return known && known === instance.password ? { ...instance, password: undefined } : instance;
}
