import { generateAdmin, setAdminPassword } from './admin-user.js';
import { Cipher } from './cipher.js';
import { reasonOf, StoreError } from './errors.js';
import type { Store, StoreOptions } from './model.js';
import { loadState } from './sql/load.js';
import { migrate } from './sql/migrations.js';
import type { Database } from './sql/schema.js';
import { SqlStore } from './store.js';

const isPostgres = (location: string): boolean => /^postgres(ql)?:\/\//i.test(location);

async function connect({ database, timeoutMs = 4000 }: StoreOptions): Promise<Database> {
  if (isPostgres(database)) return (await import('./sql/postgres.js')).openPostgres(database, timeoutMs);
  if (database.includes('://')) throw new Error('it is neither a file path nor a postgres:// URL');
  return (await import('./sql/sqlite.js')).openSqlite(database);
}

/** A URL may hold a password, before the host or among its parameters. */
function describe(location: string): string {
  if (!location.includes('://')) return location;
  const url = URL.parse(location);
  return url ? `${url.protocol}//${url.host}${url.pathname}` : 'at the URL given';
}

/** Creates or upgrades the schema, and loads everything. */
export async function openStore(options: StoreOptions): Promise<Store> {
  let database: Database | undefined;
  let store: SqlStore | undefined;
  try {
    database = await connect(options);
    await migrate(database);
    const row = await database.sql.selectFrom('state').select('generated_secret').executeTakeFirstOrThrow();
    const cipher = new Cipher(row.generated_secret, options.secret);
    const notices = options.redis ? await import('./notices.js') : undefined;
    store = new SqlStore(database, cipher, await database.read(loadState), options, notices?.connectNotices);
    if (options.adminPassword) await setAdminPassword(store, options.adminPassword);
    else if (options.generateAdmin) store.generatedAdminPassword = await generateAdmin(store);
    return store;
  } catch (error) {
    await (store?.close() ?? database?.sql.destroy())?.catch(() => undefined);
    const reason = reasonOf(error);
    throw new StoreError('UNAVAILABLE', `Cannot open the database ${describe(options.database)}: ${reason}`);
  }
}
