import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { Button } from './button.js';

interface FileButtonProps {
  readonly accept: string;
  readonly onFile: (file: File) => void;
  readonly children: ComponentChildren;
}

export function FileButton({ accept, onFile, children }: FileButtonProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  function take(chooser: HTMLInputElement): void {
    const file = chooser.files?.[0];
    if (file) onFile(file);
    // So that the same file can be chosen again.
    chooser.value = '';
  }
  return (
    <>
      <Button icon="upload" onClick={() => input.current?.click()}>
        {children}
      </Button>
      <input ref={input} type="file" accept={accept} hidden onChange={(event) => take(event.currentTarget)} />
    </>
  );
}
