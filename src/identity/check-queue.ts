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
    this.#take(isFlood ? fromSource : this.#waiting, (score, worst) => score >= worst)?.refuse(
      tooManyAttempts(),
    );
  }

  /** Removes the waiter that `beats` all others. Attempts that are waiting count against later ones, as failures do. */
  #take(among: readonly Waiter[], beats: (score: number, other: number) => boolean): Waiter | undefined {
    const ahead = new Map<string, number>();
    let chosen: { waiter: Waiter; score: number } | undefined;
    for (const waiter of among) {
      let score = this.failures.against(waiter.attempt);
      for (const key of [`user ${waiter.attempt.user}`, `source ${waiter.attempt.source}`]) {
        const count = ahead.get(key) ?? 0;
        ahead.set(key, count + 1);
        score += count;
      }
      if (!chosen || beats(score, chosen.score)) chosen = { waiter, score };
    }
    if (chosen) this.#waiting.splice(this.#waiting.indexOf(chosen.waiter), 1);
    return chosen?.waiter;
  }
}
