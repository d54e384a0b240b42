import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** As in rules.css. */
export const rowHeight = 52;
const spareRows = 8;

export interface Viewport {
  readonly ref: RefObject<HTMLDivElement | null>;
  /** The rows to draw, with some to spare. */
  readonly first: number;
  readonly last: number;
  readonly visibleRows: number;
  readonly reveal: (index: number) => void;
}

/** Follows which rows of a long list are in sight. */
export function useViewport(): Viewport {
  const ref = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [visibleRows, setVisibleRows] = useState(20);

  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    const measure = (): void => {
      setTop(Math.floor(element.scrollTop / rowHeight));
      setVisibleRows(Math.ceil(element.clientHeight / rowHeight));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener('scroll', measure, { passive: true });
    return () => observer.disconnect();
  }, []);

  function reveal(index: number): void {
    const element = ref.current;
    if (!element) return;
    const lowest = (index + 1) * rowHeight - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, lowest), index * rowHeight);
  }
  return {
    ref,
    first: Math.max(top - spareRows, 0),
    last: top + visibleRows + spareRows,
    visibleRows,
    reveal,
  };
}
