import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  Kysely,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  type QueryResult,
  type TransactionSettings,
} from 'kysely';
import Libsql from 'libsql/promise';
import { LRUCache } from 'lru-cache';
import { unavailable } from '../errors.js';
import { waitForLock } from './lock.js';
import type { Database, Schema } from './schema.js';

/** The part of libsql's promise API in use here, which the package leaves untyped. */
interface Statement {
  readonly reader: boolean;
  all(parameters: readonly unknown[]): Promise<unknown[]>;
  run(parameters: readonly unknown[]): unknown;
}

interface Handle {
  readonly inTransaction: boolean;
  exec(sql: string): Promise<void>;
  prepare(sql: string): Promise<Statement>;
  close(): void;
}

const isBusy = (error: unknown): boolean =>
  error instanceof Error && /database is locked/.test(error.message);

async function whenUnlocked(step: () => Promise<unknown>): Promise<void> {
  await waitForLock(async () => {
    try {
      await step();
      return true;
    } catch (error) {
      if (isBusy(error)) return false;
      throw unavailable(error);
    }
  });
}

/**
 * One connection, lent to one caller at a time. Kysely's own driver is synchronous; with this one,
 * commits and waits for other processes happen off the event loop.
 */
class SqliteDriver implements Driver, DatabaseConnection {
  readonly #statements = new LRUCache<string, Statement>({ max: 64 });
  readonly #waiting: (() => void)[] = [];
  #lent = false;

  constructor(private readonly handle: Handle) {}

  async init(): Promise<void> {
    await this.#exec('pragma journal_mode = wal');
    await this.#exec(
      'pragma synchronous = full; pragma foreign_keys = on; pragma journal_size_limit = 16777216',
    );
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    if (this.#lent) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#lent = true;
    return this;
  }

  async releaseConnection(): Promise<void> {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#lent = false;
  }

  beginTransaction(_connection: DatabaseConnection, { accessMode }: TransactionSettings): Promise<void> {
    return this.#exec(accessMode === 'read only' ? 'begin' : 'begin immediate');
  }

  commitTransaction(): Promise<void> {
    return this.#exec('commit');
  }

  async rollbackTransaction(): Promise<void> {
    // After some errors, such as a full disk, SQLite has rolled back already.
    if (this.handle.inTransaction) await this.#exec('rollback');
  }

  async executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    let rows: unknown[] = [];
    await whenUnlocked(async () => {
      const statement = this.#statements.get(sql) ?? (await this.handle.prepare(sql));
      // One that fails is left in the middle of its work, and is not used again.
      this.#statements.delete(sql);
      if (statement.reader) rows = await statement.all(parameters);
      else statement.run(parameters);
      this.#statements.set(sql, statement);
    });
    return { rows: rows as Row[] };
  }

  streamQuery(): never {
    throw new Error('The store reads in pages, not in streams');
  }

  async destroy(): Promise<void> {
    await this.acquireConnection();
    // Prepared statements keep the file open until they are collected, so leave it complete by itself.
    await this.handle.exec('pragma wal_checkpoint(truncate)').catch(() => undefined);
    this.#statements.clear();
    this.handle.close();
  }

  #exec(sql: string): Promise<void> {
    return whenUnlocked(() => this.handle.exec(sql));
  }
}

/** The file holds password hashes, so a new one is for its owner alone. */
function createIfMissing(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  try {
    closeSync(openSync(path, 'wx', 0o600));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

export function openSqlite(path: string): Database {
  if (path !== ':memory:') createIfMissing(path);
  const driver = new SqliteDriver(new Libsql(path, {}) as unknown as Handle);
  const sql = new Kysely<Schema>({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new SqliteAdapter(),
      createIntrospector: (db) => new SqliteIntrospector(db),
      createQueryCompiler: () => new SqliteQueryCompiler(),
    },
  });
  return {
    engine: 'sqlite',
    sql,
    read: (work) => sql.transaction().setAccessMode('read only').execute(work),
    write: (work) => sql.transaction().execute(work),
  };
}
