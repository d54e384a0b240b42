import { setTimeout as sleep } from 'node:timers/promises';
import { tolerated, type Attempt, type Failures } from './failures.js';
import { LoginError } from './model.js';

interface Waiter {
  readonly attempt: Attempt;
  readonly admit: () => void;
  readonly refuse: (error: LoginError) => void;
}

export interface QueueOptions {
  /** Checks under way at once. */
  readonly slots: number;
  /** How long a slot stays idle after a failed check, while failures are frequent. */
  readonly restMs: number;
}

const refusalDelayMs = 1000;
const maxWaiting = 512;
/** For a source, while there is much against some of its attempts. */
const maxWaitingSuspects = 128;

export const tooManyAttempts = (): LoginError =>
  new LoginError(429, 'Too many failed logins. Try again shortly');

/**
 * Rations costly password checks. It slows a guesser down but never bars a user or an address,
 * since that would let anybody lock the real user out: the least suspect attempt just goes first.
 */
export class CheckQueue {
  readonly #waiting: Waiter[] = [];
  #busy = 0;

  constructor(
    private readonly failures: Failures,
    private readonly options: QueueOptions,
  ) {}

  get isIdle(): boolean {
    return this.#busy === 0;
  }

  /** A check fails by giving something falsy. */
  async run<T>(attempt: Attempt, check: () => Promise<T>): Promise<T> {
    if (this.#busy < this.options.slots) this.#busy += 1;
    else await new Promise<void>((admit, refuse) => this.#enqueue({ attempt, admit, refuse }));
    let result: T | undefined;
    try {
      return (result = await check());
    } finally {
      if (result || !this.failures.areFrequent) this.#release();
      else void sleep(this.options.restMs).then(() => this.#release());
    }
  }

  #release(): void {
    const next = this.#take(this.#waiting, (score, best) => score < best);
    if (next) next.admit();
    else this.#busy -= 1;
  }

  #enqueue(waiter: Waiter): void {
    this.#waiting.push(waiter);
    const fromSource = this.#waiting.filter(({ attempt }) => attempt.source === waiter.attempt.source);
    const isFlood =
      fromSource.length > maxWaitingSuspects && this.failures.against(waiter.attempt) >= tolerated;
    if (!isFlood && this.#waiting.length <= maxWaiting) return;
    const worst = this.#take(isFlood ? fromSource : this.#waiting, (score, other) => score >= other);
    // Answered at once, a flood would only come round again faster.
    setTimeout(() => worst?.refuse(tooManyAttempts()), refusalDelayMs);
  }

  /** Removes the waiter that `beats` all others. Waiting attempts count against a user and a source, as failures do. */
  #take(among: readonly Waiter[], beats: (score: number, other: number) => boolean): Waiter | undefined {
    const byUser = tally(among.map(({ attempt }) => attempt.user));
    const bySource = tally(among.map(({ attempt }) => attempt.source));
    let chosen: { waiter: Waiter; score: number } | undefined;
    for (const waiter of among) {
      const { attempt } = waiter;
      const waiting = (byUser.get(attempt.user) ?? 0) + (bySource.get(attempt.source) ?? 0);
      const score = this.failures.against(attempt) + waiting;
      if (!chosen || beats(score, chosen.score)) chosen = { waiter, score };
    }
    if (chosen) this.#waiting.splice(this.#waiting.indexOf(chosen.waiter), 1);
    return chosen?.waiter;
  }
}

function tally(keys: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}
