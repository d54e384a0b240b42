import { isUnavailable, type StoreError } from '../store/errors.js';

/**
 * Runs tasks one after another. When one finds the database unavailable, those that were waiting
 * behind it fail with it, and do not each sit out a time-out of their own.
 */
export class TaskQueue {
  #tail: Promise<unknown> = Promise.resolve();
  #outage?: StoreError;

  run<T>(task: () => Promise<T>): Promise<T> {
    const known = this.#outage;
    const result = this.#tail.then(async () => {
      if (this.#outage && this.#outage !== known) throw this.#outage;
      try {
        return await task();
      } catch (error) {
        if (isUnavailable(error)) this.#outage = error;
        throw error;
      }
    });
    this.#tail = result.catch(() => undefined);
    return result;
  }

  async drained(): Promise<void> {
    await this.#tail;
  }
}
