import type { ComponentChildren, VNode } from 'preact';
import { classes } from './format.js';
import { Icon, type IconName } from './icon.js';

interface ButtonProps {
  readonly kind?: 'primary' | 'danger' | 'quiet';
  readonly icon?: IconName;
  /** For a button that shows its icon alone. */
  readonly label?: string;
  /** Makes it a link. */
  readonly href?: string;
  readonly submit?: boolean;
  readonly pressed?: boolean;
  readonly disabled?: boolean;
  /** Unlike a disabled button, a busy one keeps the focus. */
  readonly busy?: boolean;
  readonly tabIndex?: number;
  readonly onClick?: () => void;
  readonly children?: ComponentChildren;
}

export function Button({
  kind,
  icon,
  label,
  href,
  submit,
  pressed,
  busy,
  children,
  ...rest
}: ButtonProps): VNode {
  const shared = { class: classes('button', kind, label && 'square'), title: label, 'aria-label': label };
  const content = (
    <>
      {icon && <Icon name={icon} />}
      {children}
    </>
  );
  if (href !== undefined) {
    return (
      <a {...shared} href={href} tabIndex={rest.tabIndex}>
        {content}
      </a>
    );
  }
  return (
    <button {...shared} {...rest} type={submit ? 'submit' : 'button'} aria-pressed={pressed} aria-busy={busy}>
      {content}
    </button>
  );
}
