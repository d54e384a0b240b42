import { useEffect, useMemo, useState } from 'preact/hooks';

export interface Loaded<Value> {
  /** The last one stays while the next is loading, so that nothing flickers. */
  readonly value?: Value;
  readonly error?: unknown;
  readonly loading: boolean;
  readonly reload: () => void;
}

/** Loads whenever an input changes, and cancels the load that this overtakes. */
export function useLoad<Value>(
  load: (signal: AbortSignal) => Promise<Value | undefined> | undefined,
  inputs: readonly unknown[],
): Loaded<Value> {
  const [attempt, setAttempt] = useState(0);
  const turn = useMemo(() => Symbol(), [...inputs, attempt]);
  const [state, setState] = useState<{ turn?: symbol; value?: Value; error?: unknown }>({});
  useEffect(() => {
    const controller = new AbortController();
    const settle = (result: typeof state): void => {
      if (!controller.signal.aborted) setState({ ...result, turn });
    };
    Promise.resolve(load(controller.signal)).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error }),
    );
    return () => controller.abort();
  }, [turn]);
  const loading = state.turn !== turn;
  return {
    value: state.value,
    error: loading ? undefined : state.error,
    loading,
    reload: () => setAttempt(attempt + 1),
  };
}
