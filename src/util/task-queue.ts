/** Runs tasks one after another. */
export class TaskQueue {
  #tail: Promise<unknown> = Promise.resolve();
  #outage?: Error;

  /** @param isOutage The tasks that wait behind such a failure fail with it, and do not each sit out a time-out. */
  constructor(private readonly isOutage?: (error: unknown) => error is Error) {}

  run<T>(task: () => Promise<T>): Promise<T> {
    const known = this.#outage;
    const result = this.#tail.then(async () => {
      if (this.#outage && this.#outage !== known) throw this.#outage;
      try {
        return await task();
      } catch (error) {
        if (this.isOutage?.(error)) this.#outage = error;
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
