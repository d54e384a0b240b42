import { newSecret } from './keys.js';
import { adminName, type Directory, type Store, type Transaction } from './model.js';
import { verifyPassword } from './passwords.js';

const actor = 'fenceline';

async function putAdmin({ users }: Transaction, password: string): Promise<void> {
  const fields = { password, admin: true, enabled: true };
  if (users.byName(adminName)) await users.update({ name: adminName }, fields);
  else await users.insert({ name: adminName, ...fields });
}

async function adminHas({ users }: Pick<Directory, 'users'>, password: string): Promise<boolean> {
  const user = users.byName(adminName);
  return user !== undefined && user.admin && user.enabled && verifyPassword(password, user.passwordHash);
}

/** A start that finds it so already writes nothing. */
export async function setAdminPassword(store: Store, password: string): Promise<void> {
  if (await adminHas(store.snapshot, password)) return;
  await store.write(actor, async (tx) => {
    if (!(await adminHas(tx, password))) await putAdmin(tx, password);
  });
}

const hasAdministrator = ({ users }: Pick<Directory, 'users'>): boolean =>
  users.list().some(({ admin, enabled }) => admin && enabled);

/** Of several nodes that start together, one gets the password. */
export async function generateAdmin(store: Store): Promise<string | undefined> {
  if (hasAdministrator(store.snapshot)) return undefined;
  return store.write(actor, async (tx) => {
    if (hasAdministrator(tx)) return undefined;
    const password = newSecret();
    await putAdmin(tx, password);
    return password;
  });
}
