let turn: Promise<void> | undefined;

/**
 * Resolves once the event loop has read all its ready sockets. The requests that wait for it then go through
 * each stage side by side, which keeps that stage's code in the processor's caches.
 */
export function nextTurn(): Promise<void> {
  turn ??= new Promise((resolve) => {
    setImmediate(() => {
      turn = undefined;
      resolve();
    });
  });
  return turn;
}
