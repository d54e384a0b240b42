import { TaskQueue } from '../util/task-queue.js';
import type { Cipher } from './cipher.js';
import { Draft } from './edit/draft.js';
import { Journal, type LastIds } from './edit/journal.js';
import { isUnavailable, reasonOf, StoreError } from './errors.js';
import type {
  HistoryPage,
  HistoryQuery,
  Snapshot,
  Store,
  StoreHealth,
  StoreOptions,
  Transaction,
} from './model.js';
import type { ConnectNotices, Notices } from './notices.js';
import { readHistory } from './sql/history.js';
import { catchUp, followLog, loadState, readStamp } from './sql/load.js';
import { saveDraft } from './sql/save.js';
import type { Database, Sql } from './sql/schema.js';
import type { State } from './state.js';

const heartbeatMs = 5000;

/** Shows the database that a long edit, which sends it nothing, still has an owner. */
async function keepingAlive<T>(sql: Sql, work: () => T | Promise<T>): Promise<T> {
  let beat: Promise<unknown> = Promise.resolve();
  const timer = setInterval(() => {
    beat = beat.then(() => readStamp(sql)).catch(() => undefined);
  }, heartbeatMs);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    await beat;
  }
}

/** Holds the current snapshot, and replaces it after this node's writes and after other nodes'. */
export class SqlStore implements Store {
  generatedAdminPassword?: string;

  readonly #queue = new TaskQueue(isUnavailable);
  readonly #listeners = new Set<(snapshot: Snapshot) => void>();
  readonly #notices?: Notices;
  readonly #timer: NodeJS.Timeout;
  /** A refresh that has not begun yet, and so will see whatever its next caller wants to see. */
  #nextRefresh?: Promise<void>;
  #syncedAt = Date.now();
  #isUp = true;
  #closing?: Promise<void>;

  constructor(
    private readonly database: Database,
    private readonly cipher: Cipher,
    private state: State,
    private readonly options: StoreOptions,
    connectNotices?: ConnectNotices,
  ) {
    this.#timer = setInterval(() => this.#poll(), options.pollMs ?? 1000).unref();
    if (options.redis && connectNotices) {
      const onNotice = (stamp: string): void => {
        if (stamp !== this.state.stamp) this.#poll();
      };
      this.#notices = connectNotices(options.redis, onNotice, options.log);
    }
  }

  get snapshot(): Snapshot {
    return this.state;
  }

  write<T>(actor: string, edit: (tx: Transaction) => T | Promise<T>): Promise<T> {
    return this.#enqueue(async () => {
      const { result, state, wrote } = await this.database.write(async (sql) => {
        this.#show(await catchUp(sql, this.state));
        const draft = await this.#openDraft(sql);
        const result = await keepingAlive(sql, () => edit(draft));
        const state = await saveDraft(sql, this.state, draft, actor);
        return { result, state, wrote: state !== this.state };
      });
      if (wrote) this.#notices?.send(state.stamp);
      this.#show(state);
      return result;
    });
  }

  refresh(): Promise<void> {
    if (this.#nextRefresh) return this.#nextRefresh;
    const forget = (): void => {
      if (this.#nextRefresh === refresh) this.#nextRefresh = undefined;
    };
    const refresh = this.#enqueue(async () => {
      forget();
      const { database, state } = this;
      if ((await readStamp(database.sql)) === state.stamp) return this.#show(state);
      this.#show((await followLog(database.sql, state)) ?? (await database.read(loadState)));
    }).finally(forget);
    return (this.#nextRefresh = refresh);
  }

  history(query: HistoryQuery): Promise<HistoryPage> {
    return this.database.read((sql) => readHistory(sql, query));
  }

  decrypt(encryptedPassword: string): string | undefined {
    return this.cipher.decrypt(encryptedPassword);
  }

  subscribe(listener: (snapshot: Snapshot) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  health(): StoreHealth {
    const notices = this.#notices?.isUp ? 'up' : 'down';
    return {
      engine: this.database.engine,
      database: this.#isUp ? 'up' : 'down',
      notices: this.#notices ? notices : 'off',
      revision: this.state.revision,
      syncedAt: new Date(this.#syncedAt).toISOString(),
    };
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    clearInterval(this.#timer);
    await this.#queue.drained();
    await this.database.sql.destroy();
    this.#notices?.close();
  }

  async #openDraft(sql: Sql): Promise<Draft> {
    const row = await sql.selectFrom('state').select(['last_ids', 'is_new']).executeTakeFirstOrThrow();
    const journal = new Journal(this.state.policy, JSON.parse(row.last_ids) as LastIds);
    return new Draft({ state: this.state, journal, cipher: this.cipher, isNew: row.is_new === 1 });
  }

  #poll(): void {
    if (this.#closing || this.#nextRefresh) return;
    this.refresh().catch((error: unknown) => this.#markDown(error));
  }

  async #enqueue<T>(task: () => Promise<T>): Promise<T> {
    if (this.#closing) throw new StoreError('UNAVAILABLE', 'The store is closed');
    try {
      return await this.#queue.run(task);
    } catch (error) {
      if (isUnavailable(error)) this.#markDown(error);
      throw error;
    }
  }

  #markDown(error: unknown): void {
    if (!this.#isUp) return;
    this.#isUp = false;
    const reason = reasonOf(error);
    this.options.log?.warn({ reason }, 'The database is not available; the last policy stays in force');
  }

  /** Takes a state that the database has just confirmed. */
  #show(state: State): void {
    if (!this.#isUp) this.options.log?.info({ revision: state.revision }, 'The database is available again');
    this.#isUp = true;
    this.#syncedAt = Date.now();
    if (state === this.state) return;
    this.state = state;
    for (const listener of this.#listeners) {
      try {
        listener(state);
      } catch (error) {
        // The write is committed, and must not be reported as failed.
        this.options.log?.warn({ err: error }, 'A listener for store changes failed');
      }
    }
  }
}
