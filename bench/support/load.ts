import { Client } from 'undici';

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values) => quantile(values, 0.5);

/** One GET that keeps only the head of the answer, so that the load generator stays cheap. */
export function ask(client, path, headers) {
  return new Promise((resolve) => {
    const answer = { status: 0, type: '', bytes: 0, head: undefined, error: undefined };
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

/**
 * Keeps `connections` requests under way for `seconds`, or until `signal`. `isRight(answer, n)` checks every
 * answer, and a wrong one fails the benchmark unless `tolerate` is set.
 */
export async function load({
  origin,
  pathOf,
  headers,
  isRight,
  seconds,
  connections = 32,
  tolerate = false,
  signal = undefined,
}) {
  const latencies = [];
  const wrong = [];
  const startedAt = performance.now();
  let sent = 0;
  async function drive() {
    const client = new Client(origin);
    for (let before = startedAt; before < startedAt + seconds * 1000 && !signal?.aborted;) {
      const n = sent++;
      const answer = await ask(client, pathOf(n), headers);
      if (!isRight(answer, n)) wrong.push(answer);
      const after = performance.now();
      latencies.push(after - before);
      before = after;
    }
    await client.close();
  }
  await Promise.all(Array.from({ length: connections }, drive));
  if (wrong.length > 0 && !tolerate) {
    const [{ status, error, head }] = wrong;
    throw new Error(
      `${wrong.length} wrong answers from ${origin}, first: ${status} ${error ?? head?.toString().slice(0, 600)}`,
    );
  }
  const rate = (sent * 1000) / (performance.now() - startedAt);
  return { sent, wrong, rate, median: median(latencies), p99: quantile(latencies, 0.99) };
}

/** Runs the contenders in turn, round after round, after one round to warm up. Gives the median for each. */
export async function alternate(contenders, rounds, measure) {
  const entries = Object.entries(contenders).filter(([, contender]) => contender);
  const results = new Map(entries.map(([name]) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, contender] of round % 2 ? entries.toReversed() : entries) {
      const result = await measure(contender);
      if (round > 0) results.get(name).push(result);
    }
  }
  return Object.fromEntries([...results].map(([name, values]) => [name, median(values)]));
}

export async function timed(work) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}
