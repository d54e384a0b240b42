import { useRef, useState } from 'preact/hooks';

export interface Action {
  /** Does nothing while an earlier run lasts. */
  readonly run: (work: () => Promise<unknown>) => void;
  readonly busy: boolean;
  readonly error?: unknown;
  readonly clear: () => void;
}

/** The state of something that the administrator sets off, such as a save. */
export function useAction(): Action {
  const [state, setState] = useState<Pick<Action, 'busy' | 'error'>>({ busy: false });
  const running = useRef(false);
  function run(work: () => Promise<unknown>): void {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    work()
      .finally(() => (running.current = false))
      .then(
        () => setState({ busy: false }),
        (error: unknown) => setState({ busy: false, error }),
      );
  }
  return { ...state, run, clear: () => setState({ busy: false }) };
}
