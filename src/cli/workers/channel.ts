import type { EventEmitter } from 'node:events';
import type { Denial } from '../../telemetry/denials.js';

/** What one process may ask of another. */
export type Ask =
  | { readonly kind: 'refresh'; readonly what: 'store' | 'catalog' }
  | { readonly kind: 'denial'; readonly denial: Denial }
  | { readonly kind: 'ready' };

type Envelope =
  | { readonly fenceline: 'ask'; readonly id: number; readonly ask: Ask }
  | { readonly fenceline: 'answer'; readonly id: number; readonly done: boolean };

interface Port extends Pick<EventEmitter, 'on'> {
  send(message: Envelope, callback: (error: Error | null) => void): unknown;
}

/** A process that takes longer than this is stuck, and catches up by polling when it wakes. */
const patience = 10_000;

/** Questions and answers between the primary process and one worker. */
export class Channel {
  private readonly pending = new Map<number, (done: boolean) => void>();
  private lastId = 0;

  constructor(
    private readonly port: Port,
    handle: (ask: Ask) => Promise<boolean>,
  ) {
    port.on('message', (message: Envelope) => {
      if (message.fenceline === 'answer') this.pending.get(message.id)?.(message.done);
      if (message.fenceline !== 'ask') return;
      void handle(message.ask)
        .catch(() => false)
        .then((done) => port.send({ fenceline: 'answer', id: message.id, done }, () => undefined));
    });
    port.on('disconnect', () => this.pending.forEach((settle) => settle(false)));
  }

  /** False if the other side failed, left or did not answer. */
  ask(ask: Ask): Promise<boolean> {
    const id = ++this.lastId;
    return new Promise((resolve) => {
      const settle = (done: boolean): void => {
        clearTimeout(timer);
        this.pending.delete(id);
        resolve(done);
      };
      const timer = setTimeout(settle, patience, false).unref();
      this.pending.set(id, settle);
      this.port.send({ fenceline: 'ask', id, ask }, (error) => error && settle(false));
    });
  }
}
