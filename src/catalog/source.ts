import { createHash } from 'node:crypto';
import { messageOf } from '../text/input-error.js';
import { IndexedCatalog } from './catalog.js';
import type { Reading } from './listing.js';
import { Misses } from './misses.js';
import type { Catalog, CatalogSource } from './model.js';
import { readCatalog, type Connection } from './read.js';

export interface SourceOptions extends Connection {
  /** Milliseconds between checks for changes. */
  readonly refreshInterval: number;
}

export interface CatalogStatus {
  readonly via?: Reading['via'];
  readonly checkedAt?: Date;
  /** Why the last attempt failed, if it did. */
  readonly error?: string;
}

const firstRetry = 250;
const longestRetry = 5_000;
/** A miss may ask for the update sequence this often, or, where there is none, reload that often. */
const checkPause = 200;
const blindPause = 5_000;
/** A request that missed waits no longer than this for a reload, which goes on without it. */
const longestWait = 5_000;
/** Not every change raises the update sequence, so after this many checks everything is read anyway. */
const checksPerReload = 10;

interface Loaded {
  readonly reading: Reading;
  readonly fingerprint: string;
  readonly catalog: Catalog;
}

/** Starts loading at once, and retries until it succeeds. */
export function createCatalogSource(options: SourceOptions): RefreshingCatalog {
  return new RefreshingCatalog(options);
}

export class RefreshingCatalog implements CatalogSource {
  /** Settles when the first attempt has ended, well or badly. */
  readonly started: Promise<void>;
  private loaded?: Loaded;
  private lastStatus: CatalogStatus = {};
  private readonly misses = new Misses();
  /** Jobs run one after another, so that an older reading never replaces a newer one. */
  private queue: Promise<unknown> = Promise.resolve();
  private waitingRefresh?: Promise<Catalog>;
  private waitingSearch?: Promise<void>;
  private lastSearch?: Promise<void>;
  private nextMissCheck = 0;
  private ticks = 0;
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly options: SourceOptions) {
    this.started = this.tick();
  }

  current(): Catalog | undefined {
    return this.loaded?.catalog;
  }

  status(): CatalogStatus {
    return this.lastStatus;
  }

  refresh(): Promise<Catalog> {
    // Not one that is under way: it may have read past the change that the caller has just made.
    this.waitingRefresh ??= this.enqueue(() => {
      this.waitingRefresh = undefined;
      return this.reload('anew');
    });
    return this.waitingRefresh;
  }

  async refreshAfterMiss(): Promise<void> {
    if (this.misses.size > 0 || performance.now() >= this.nextMissCheck) {
      this.lastSearch = this.waitingSearch ??= this.enqueue(() => this.search()).catch(() => undefined);
    }
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([
      this.lastSearch,
      new Promise((resolve) => (timer = setTimeout(resolve, longestWait))),
    ]);
    clearTimeout(timer);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private async tick(): Promise<void> {
    this.ticks += 1;
    const job = (): Promise<unknown> =>
      this.ticks % checksPerReload === 0 ? this.reload('if different') : this.check();
    await this.enqueue(job).catch(() => undefined);
    if (this.closed) return;
    const retry = Math.min(firstRetry * 2 ** (this.ticks - 1), longestRetry);
    const delay = Math.min(this.options.refreshInterval, this.loaded ? Infinity : retry);
    this.timer = setTimeout(() => void this.tick(), delay).unref();
  }

  private enqueue<T>(job: () => Promise<T>): Promise<T> {
    const result = this.queue.then(job);
    this.queue = result.catch((error: unknown) => this.reportFailure(messageOf(error)));
    return this.queue.then(() => result);
  }

  private reportSuccess({ via }: Reading): void {
    this.lastStatus = { via, checkedAt: new Date() };
  }

  private reportFailure(error: string): void {
    this.misses.forgetAbsent();
    if (!this.closed && error !== this.lastStatus.error) {
      const outcome = this.loaded ? 'the last good copy stays in use' : 'requests are refused until it can';
      this.options.log.warn({ cause: error }, `The catalog cannot be read; ${outcome}`);
    }
    this.lastStatus = { ...this.lastStatus, error };
  }

  private async search(): Promise<void> {
    this.waitingSearch = undefined;
    const started = performance.now();
    if (started >= this.nextMissCheck) {
      this.nextMissCheck = Infinity;
      await this.check().finally(() => {
        // In step with the cost, so that misses cannot keep a large server busy.
        const pause = this.loaded?.reading.sequence === undefined ? blindPause : checkPause;
        this.nextMissCheck = performance.now() + Math.max(pause, 2 * (performance.now() - started));
      });
    }
    const names = this.misses.take();
    const reading = this.loaded?.reading;
    if (names.length > 0 && reading && (await reading.unlisted?.discover(names))) {
      this.adopt(reading, 'if different');
    }
  }

  private async check(): Promise<void> {
    const reading = this.loaded?.reading;
    if (reading?.sequence !== undefined) {
      // After a failure the reload finds out what is wrong, such as an account that stopped working.
      const sequence = await reading.currentSequence().catch(() => undefined);
      if (sequence === reading.sequence) return this.reportSuccess(reading);
    }
    await this.reload('if different');
  }

  private async reload(when: 'anew' | 'if different'): Promise<Catalog> {
    const reading = await readCatalog(this.options, this.loaded?.reading);
    this.misses.forgetAbsent();
    this.reportSuccess(reading);
    return this.adopt(reading, when);
  }

  private adopt(reading: Reading, when: 'anew' | 'if different'): Catalog {
    const fingerprint = fingerprintOf(reading);
    if (when === 'if different' && fingerprint === this.loaded?.fingerprint) return this.loaded.catalog;
    const catalog = new IndexedCatalog(reading, {
      version: (this.loaded?.catalog.version ?? 0) + 1,
      detailLifetime: this.options.refreshInterval,
      onMiss: reading.unlisted && ((name) => this.misses.note(name)),
    });
    this.loaded = { reading, fingerprint, catalog };
    this.options.log.info(
      { via: reading.via, layers: catalog.layers.size, groups: catalog.groups.size },
      'Catalog loaded',
    );
    return catalog;
  }
}

function fingerprintOf({ via, sequence, listing, facts }: Reading): string {
  const json = JSON.stringify([via, sequence, listing, facts], (_key, value: unknown) =>
    value instanceof Map || value instanceof Set ? [...(value as Iterable<unknown>)] : value,
  );
  return createHash('sha256').update(json).digest('hex');
}
