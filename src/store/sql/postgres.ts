import type { Socket } from 'node:net';
import { Kysely, PostgresDialect, sql as raw, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { unavailable } from '../errors.js';
import { waitForLock } from './lock.js';
import type { Database, Schema, Sql } from './schema.js';

/** Any number would do, as long as all nodes agree. */
const writerLock = 0x66656e63;
/** A node that vanishes in the middle of a write holds the lock for this long. */
const abandonAfter = '30s';

const ignore = (): void => undefined;

/** The server is silent while it stores what it was sent, at no less than this rate. */
const storedBytesPerMs = 4000;

function bytesIn(parameters: readonly unknown[]): number {
  return parameters.reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 0), 0);
}

/** Limits silence and not the whole time, so that large areas also get through a slow network. */
async function queryWithin(
  client: pg.PoolClient,
  timeoutMs: number,
  text: string,
  parameters: unknown[],
): Promise<pg.QueryResult> {
  const socket = (client as unknown as pg.Client).connection.stream as Socket;
  const giveUp = (): void => void socket.destroy(new Error(`no answer in ${timeoutMs} ms`));
  socket.setTimeout(timeoutMs + Math.floor(bytesIn(parameters) / storedBytesPerMs)).once('timeout', giveUp);
  try {
    return await client.query(text, parameters);
  } finally {
    socket.setTimeout(0).off('timeout', giveUp);
  }
}

/** After any failure the connection is dropped, which rolls back without another wait for a frozen server. */
async function borrow(pool: pg.Pool, timeoutMs: number): Promise<PostgresPoolClient> {
  const client = await pool.connect().catch((error: unknown) => Promise.reject(unavailable(error)));
  let failure: Error | undefined;

  async function query(text: string, parameters: unknown[]): Promise<pg.QueryResult> {
    if (failure) throw failure;
    try {
      return await queryWithin(client, timeoutMs, text, parameters);
    } catch (error) {
      failure = unavailable(error);
      throw failure;
    }
  }

  // Kysely's type also covers cursors, which the store does not use.
  return { query, release: () => client.release(failure) } as unknown as PostgresPoolClient;
}

async function lock(sql: Sql): Promise<void> {
  await waitForLock(async () => {
    const { rows } = await raw<{ locked: boolean }>`
      select pg_try_advisory_xact_lock(${writerLock}) as locked,
        set_config('idle_in_transaction_session_timeout', ${abandonAfter}, true)`.execute(sql);
    return rows[0]?.locked === true;
  });
}

export function openPostgres(url: string, timeoutMs: number): Database {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'fenceline',
    max: 4,
    connectionTimeoutMillis: timeoutMs,
    keepAlive: true,
    allowExitOnIdle: true,
    types,
  });
  // A lost connection is reported by the next query. Without listeners it would end the process.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));

  const sql = new Kysely<Schema>({
    dialect: new PostgresDialect({ pool: { connect: () => borrow(pool, timeoutMs), end: () => pool.end() } }),
  });
  return {
    engine: 'postgres',
    sql,
    read: (work) => sql.transaction().setIsolationLevel('repeatable read').execute(work),
    // Whatever the server's default is, a writer has to see what was committed while it waited.
    write: (work) =>
      sql
        .transaction()
        .setIsolationLevel('read committed')
        .execute(async (transaction) => {
          await lock(transaction);
          return work(transaction);
        }),
  };
}
