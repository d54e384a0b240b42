import { createHash } from 'node:crypto';
import KeyvRedis, { createClient, defaultReconnectStrategy } from '@keyv/redis';
import type { MultiPolygon } from 'geojson';
import { Keyv } from 'keyv';
import { areaFromGeoJson } from '../geometry/areas/area.js';
import type { Area } from '../geometry/model.js';
import type { StoreLog } from '../store/model.js';

export interface RedisOptions {
  readonly log?: StoreLog;
  /** How long a request waits for Redis before it does the work itself. */
  readonly timeoutMs?: number;
}

const lifetimeMs = 24 * 60 * 60 * 1000;
/** After a time-out, so that a frozen Redis delays one request now and then, and not all. */
const restMs = 5_000;

/** Worked-out areas in Redis, for the other proxies. Whatever goes wrong with it reads as a miss. */
export class RedisAreas {
  private readonly client: ReturnType<typeof createClient>;
  private readonly keyv: Keyv<string>;
  private restUntil = 0;

  constructor(
    url: string,
    private readonly options: RedisOptions,
  ) {
    this.client = createClient({
      url,
      disableOfflineQueue: true,
      socket: { reconnectStrategy: defaultReconnectStrategy },
    });
    // The store's own connection logs when Redis comes and goes.
    this.client.on('error', ignore).connect().catch(ignore);
    this.keyv = new Keyv<string>(new KeyvRedis(this.client), {
      namespace: 'fenceline:areas:1',
      useKeyPrefix: false,
      ttl: lifetimeMs,
      emitErrors: false,
    });
  }

  async read(key: string): Promise<Area | undefined> {
    if (!this.isUsable) return undefined;
    try {
      const sealed = await this.inTime(this.keyv.get(nameOf(key)));
      const text = sealed?.slice(sealed.indexOf(' ') + 1) ?? '';
      return sealed === seal(key, text) ? areaFromGeoJson(JSON.parse(text) as MultiPolygon) : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, area: Area): void {
    if (this.isUsable) this.keyv.set(nameOf(key), seal(key, JSON.stringify(area.geometry))).catch(ignore);
  }

  close(): void {
    if (this.client.isOpen) this.client.destroy();
  }

  get isUsable(): boolean {
    return this.client.isReady && Date.now() >= this.restUntil;
  }

  private inTime<T>(answer: Promise<T>): Promise<T | undefined> {
    const { timeoutMs = 100, log } = this.options;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        if (this.isUsable) {
          log?.warn({ timeoutMs }, 'Redis is slow, so areas are worked out without it for now');
        }
        this.restUntil = Date.now() + restMs;
        resolve(undefined);
      }, timeoutMs);
      answer.finally(() => clearTimeout(timer)).then(resolve, reject);
    });
  }
}

/** Redis sees only a hash of the key, so a value cannot be sealed without knowing the rules' areas. */
const nameOf = (key: string): string => digest(`name ${key}`);

/** Ties a value to its key: one that was damaged, or written by anything else, does not check out. */
const seal = (key: string, text: string): string => `${digest(`${digest(text)} ${key}`)} ${text}`;

const digest = (text: string): string => createHash('sha256').update(text).digest('base64url');

const ignore = (): void => undefined;
