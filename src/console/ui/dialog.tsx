import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { hasStatus } from '../api/client.js';
import { useAction } from '../state/use-action.js';
import { Button } from './button.js';
import { classes } from './format.js';
import { ErrorNotice, Notice } from './notice.js';

interface DialogProps {
  readonly title: string;
  readonly wide?: boolean;
  /** Without it, the dialog cannot be dismissed. */
  readonly onClose?: () => void;
  readonly children: ComponentChildren;
}

export function Dialog({ title, wide, onClose, children }: DialogProps): VNode {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const [dialog, opener] = [ref.current, document.activeElement];
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('input, textarea, select, form button')?.focus();
    return () => {
      dialog?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  /** A browser closes a dialog on a second Escape, whatever the page says. */
  function closed(dialog: HTMLDialogElement): void {
    if (dialog.isConnected && !onClose) dialog.showModal();
  }
  function cancel(event: Event): void {
    event.preventDefault();
    onClose?.();
  }
  return (
    <dialog
      ref={ref}
      class={classes(wide && 'wide')}
      aria-labelledby={titleId}
      onCancel={cancel}
      onClose={(event) => closed(event.currentTarget)}
    >
      <header>
        <h2 id={titleId}>{title}</h2>
        {onClose && <Button kind="quiet" icon="close" label="Close" onClick={onClose} />}
      </header>
      {children}
    </dialog>
  );
}

interface FormDialogProps extends DialogProps {
  readonly verb: string;
  readonly danger?: boolean;
  readonly onClose: () => void;
  /** `force` is set once the administrator has chosen to overwrite a newer edit. */
  readonly submit: (force: boolean) => Promise<unknown>;
}

/** Closes when its work succeeds, and otherwise stays as it was filled in. */
export function FormDialog({ verb, danger, submit, children, ...dialog }: FormDialogProps): VNode {
  const action = useAction();
  const run = (force: boolean): void => action.run(() => submit(force).then(dialog.onClose));
  function onSubmit(event: Event): void {
    event.preventDefault();
    run(false);
  }
  return (
    <Dialog {...dialog}>
      <form class="stack" onSubmit={onSubmit}>
        {children}
        {hasStatus(action.error, 412) ? (
          <Notice tone="bad" actions={<Button onClick={() => run(true)}>{verb} anyway</Button>}>
            Somebody else changed this after you opened it. Going on overwrites their change.
          </Notice>
        ) : (
          <ErrorNotice error={action.error} />
        )}
        <footer class="row end">
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button submit kind={danger ? 'danger' : 'primary'} busy={action.busy}>
            {verb}
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}
