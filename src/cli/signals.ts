/**
 * Resolves at the first SIGTERM or SIGINT. Later ones are ignored, because a terminal, npm and the
 * primary process may each pass on the same one; `shutdownTimeout` bounds the wait.
 */
export function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}
