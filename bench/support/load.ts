import { setTimeout as delay } from 'node:timers/promises';
import { Client } from 'undici';
import { basic } from '../../test/support/fenceline-process.js';
import { median, quantile, worst } from './measure.js';

/** Every benchmark calls as this user. */
export const user = 'ann';
export const login = { authorization: basic(user) };

/** One GET that keeps only the head of the answer, so that the load generator stays cheap. */
function ask(client, path, headers) {
  return new Promise((resolve) => {
    const answer = { path, status: 0, type: '', bytes: 0, head: undefined, error: undefined };
    client.dispatch(
      { method: 'GET', path, headers },
      {
        onRequestStart: () => undefined,
        onResponseStart: (_controller, status, received) =>
          Object.assign(answer, { status, type: received['content-type'] }),
        onResponseData(_controller, chunk) {
          answer.bytes += chunk.length;
          answer.head ??= chunk;
        },
        onResponseEnd: () => resolve(answer),
        onResponseError: (_controller, error) => resolve({ ...answer, error }),
      },
    );
  });
}

/** Counts on from one load to the next, so that no view is asked for twice. */
let serial = 0;

/**
 * Sends the kinds of request in `mix` in turn, each a `{ pathOf(n), isRight(answer) }`, for `seconds` or until
 * `signal`: as fast as the connections allow, or at most `rate` a second. A wrong answer fails the
 * benchmark unless `tolerate` is set.
 */
export async function load(origin, mix, options) {
  const { seconds = 600, connections = 32, rate = Infinity, headers = login, tolerate, signal } = options;
  const latencies = [];
  const wrong = [];
  const startedAt = performance.now();
  let sent = 0;
  async function drive() {
    const client = new Client(origin);
    while (performance.now() < startedAt + seconds * 1000 && !signal?.aborted) {
      const { pathOf, isRight } = mix[sent % mix.length];
      const early = startedAt + (sent++ * 1000) / rate - performance.now();
      if (early > 0) await delay(early);
      const before = performance.now();
      const answer = await ask(client, pathOf(serial++), headers);
      latencies.push(performance.now() - before);
      if (answer.error || !isRight(answer)) wrong.push(answer);
    }
    await client.close();
  }
  await Promise.all(Array.from({ length: connections }, drive));
  if (wrong.length > 0 && !tolerate) throw new Error(`${wrong.length} wrong answers. ${describe(wrong[0])}`);
  return {
    sent,
    wrong,
    rate: (sent * 1000) / (performance.now() - startedAt),
    median: median(latencies),
    p99: quantile(latencies, 0.99),
    worst: worst(latencies),
  };
}

/** Keeps up a load for as long as `work` takes. Gives the results of both. */
export async function during(work, origin, mix, options) {
  const stop = new AbortController();
  return Promise.all([
    work().finally(() => stop.abort()),
    load(origin, mix, { ...options, signal: stop.signal }),
  ]);
}

export function describe({ path, status, type, bytes, error, head }) {
  return `${path} got ${status}, ${bytes} bytes: ${error ?? (type === 'image/png' ? type : head?.toString().slice(0, 600))}`;
}
