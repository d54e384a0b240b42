/** What has been opened, to close in reverse order: at shutdown, or when a later part fails to start. */
export class Closers {
  private readonly closers: (() => unknown)[] = [];

  add(close: () => unknown): void {
    this.closers.push(close);
  }

  keep<T extends { close(): unknown }>(opened: T): T {
    this.add(() => opened.close());
    return opened;
  }

  async close(): Promise<void> {
    for (const close of this.closers.splice(0).reverse()) await close();
  }

  /** Runs `open`, and closes what it had opened if it throws. */
  static async guard<T>(open: (closers: Closers) => Promise<T>): Promise<T> {
    const closers = new Closers();
    try {
      return await open(closers);
    } catch (error) {
      await closers.close();
      throw error;
    }
  }
}
