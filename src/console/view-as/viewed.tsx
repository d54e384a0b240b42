import type { ComponentChildren, VNode } from 'preact';
import { Refused } from '../api/viewed.js';
import type { Loaded } from '../state/use-load.js';
import { Await, Notice } from '../ui/notice.js';

interface ViewedProps<Value> {
  readonly loaded: Loaded<Value>;
  readonly children: (value: Value) => ComponentChildren;
}

/** Like `Await`, for a caller's own answer: that they are refused is a result, and no error. */
export function Viewed<Value>({ loaded, children }: ViewedProps<Value>): VNode {
  if (loaded.error instanceof Refused) return <Notice tone="plain">Refused: {loaded.error.message}</Notice>;
  return <Await loaded={loaded}>{children}</Await>;
}
