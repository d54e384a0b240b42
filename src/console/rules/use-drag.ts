import type { RefObject } from 'preact';
import { useState } from 'preact/hooks';
import { rowHeight } from './use-viewport.js';

/** How near the top or the bottom a drag scrolls the list. */
const edge = 40;

interface Drag {
  readonly from: number;
  /** The row that the dragged one would come before. */
  readonly gap: number;
}

interface Dragging {
  readonly drag?: Drag;
  readonly start: (event: PointerEvent, from: number, drop: (to: number) => void) => void;
}

/** With pointer events, which unlike the browser's own dragging work by touch, and outlive the row as it scrolls away. */
export function useDrag(scroller: RefObject<HTMLElement | null>, count: number): Dragging {
  const [drag, setDrag] = useState<Drag>();

  function start(event: PointerEvent, from: number, drop: (to: number) => void): void {
    const list = scroller.current;
    if (!list || event.button !== 0) return;
    event.preventDefault();
    const stop = new AbortController();
    const { signal } = stop;
    let pointerY = event.clientY;
    const gapAtPointer = (): number => {
      const offset = pointerY - list.getBoundingClientRect().top + list.scrollTop;
      return Math.min(Math.max(Math.round(offset / rowHeight), 0), count);
    };
    const follow = (): void => {
      if (signal.aborted) return setDrag(undefined);
      const { top, bottom } = list.getBoundingClientRect();
      list.scrollTop += (Math.max(pointerY - bottom + edge, 0) - Math.max(top + edge - pointerY, 0)) / 3;
      const gap = gapAtPointer();
      setDrag((old) => (old?.gap === gap ? old : { from, gap }));
      requestAnimationFrame(follow);
    };
    const finish = (): void => {
      stop.abort();
      const gap = gapAtPointer();
      drop(gap > from ? gap - 1 : gap);
    };
    addEventListener('pointermove', ({ clientY }) => (pointerY = clientY), { signal });
    addEventListener('pointerup', finish, { signal });
    addEventListener('pointercancel', () => stop.abort(), { signal });
    addEventListener('keydown', ({ key }) => key === 'Escape' && stop.abort(), { signal });
    follow();
  }
  return { drag, start };
}
