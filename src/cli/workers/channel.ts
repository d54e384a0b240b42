import type { EventEmitter } from 'node:events';
import type { Denial } from '../../telemetry/denials.js';
import type { Core } from '../core.js';

export type Refreshable = 'store' | 'catalog';

/** What one process may ask of another, or tell it. */
export type Ask =
  | { readonly kind: 'config' }
  | { readonly kind: 'listening'; readonly url: string }
  | { readonly kind: 'failed'; readonly message: string }
  | { readonly kind: 'refresh'; readonly what: Refreshable }
  | { readonly kind: 'audit'; readonly lines: string }
  | { readonly kind: 'denial'; readonly denial: Denial };

type Envelope =
  | { readonly fenceline: 'ask'; readonly id: number; readonly ask: Ask }
  | { readonly fenceline: 'answer'; readonly id: number; readonly value?: unknown };

interface Port extends Pick<EventEmitter, 'on'> {
  send(message: Envelope, callback: (error: Error | null) => void): unknown;
}

/** A process that takes longer than this is stuck, and catches up by polling when it wakes. */
const patience = 30_000;

/** Questions and answers between the primary process and one worker. */
export class Channel {
  private readonly pending = new Map<number, (value?: unknown) => void>();
  private lastId = 0;

  constructor(
    private readonly port: Port,
    handle: (ask: Ask) => Promise<unknown>,
  ) {
    port.on('message', (message: Envelope) => {
      if (message.fenceline === 'answer') this.pending.get(message.id)?.(message.value);
      if (message.fenceline !== 'ask') return;
      void handle(message.ask)
        .catch(() => undefined)
        .then((value) => port.send({ fenceline: 'answer', id: message.id, value }, () => undefined));
    });
    port.on('disconnect', () => this.pending.forEach((settle) => settle()));
  }

  /** Never rejects: the answer is `undefined` if the other side failed, left or kept silent. */
  ask(ask: Ask): Promise<unknown> {
    const id = ++this.lastId;
    return new Promise((resolve) => {
      const settle = (value?: unknown): void => {
        clearTimeout(timer);
        this.pending.delete(id);
        resolve(value);
      };
      const timer = setTimeout(settle, patience).unref();
      this.pending.set(id, settle);
      this.port.send({ fenceline: 'ask', id, ask }, (error) => error && settle());
    });
  }
}

export async function refreshCore({ store, catalogs }: Core, what: Refreshable): Promise<void> {
  await (what === 'store' ? store.refresh() : catalogs.refresh());
}
