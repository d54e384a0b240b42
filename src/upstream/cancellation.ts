/** Ends what a request has started, once its client is gone. Far cheaper than an AbortController. */
export class Cancellation {
  cancelled = false;
  private readonly listeners: (() => void)[] = [];

  onCancel(listener: () => void): void {
    if (this.cancelled) listener();
    else this.listeners.push(listener);
  }

  cancel(): void {
    this.cancelled = true;
    for (const listener of this.listeners.splice(0)) listener();
  }
}
