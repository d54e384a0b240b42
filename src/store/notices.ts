import { createClient } from '@keyv/redis';
import { messageOf } from '../text/input-error.js';
import type { StoreLog } from './model.js';

const channel = 'fenceline:changes';

/** Tells other nodes to poll now. A notice carries nothing that they trust, and a lost one costs only time. */
export interface Notices {
  readonly isUp: boolean;
  send(stamp: string): void;
  close(): void;
}

export type ConnectNotices = typeof connectNotices;

const ignore = (): void => undefined;

export function connectNotices(url: string, onNotice: (stamp: string) => void, log?: StoreLog): Notices {
  const publisher = createClient({
    url,
    disableOfflineQueue: true,
    // What is sent to a frozen server must not pile up.
    commandsQueueMaxLength: 1000,
    socket: { reconnectStrategy: (attempts) => Math.min(50 * (attempts + 1), 1000) },
  });
  const subscriber = publisher.duplicate();
  let subscribed = false;
  let warned = false;

  publisher.on('error', ignore);
  subscriber.on('error', (error) => {
    if (!warned) log?.warn({ reason: messageOf(error) }, 'Redis is not available; changes arrive by polling');
    warned = true;
  });
  subscriber.on('ready', () => {
    if (warned) log?.info({}, 'Redis is available again');
    warned = false;
    // Once it has succeeded, the client renews the subscription on each new connection.
    if (!subscribed) subscriber.subscribe(channel, onNotice).then(() => (subscribed = true), ignore);
  });
  for (const client of [publisher, subscriber]) client.connect().catch(ignore);

  return {
    get isUp() {
      return subscribed && subscriber.isReady && publisher.isReady;
    },
    send: (stamp) => void publisher.publish(channel, stamp).catch(ignore),
    close() {
      for (const client of [publisher, subscriber]) {
        // A connection that is still being made outlives `destroy`, and must not keep the process alive.
        client.unref();
        if (client.isOpen) client.destroy();
      }
    },
  };
}
