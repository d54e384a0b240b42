import type { ComponentChildren, VNode } from 'preact';
import { messageOf } from '../api/client.js';
import type { Loaded } from '../state/use-load.js';
import { Button } from './button.js';
import { Icon, type IconName } from './icon.js';

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

interface NoticeProps {
  readonly tone: Tone;
  readonly actions?: ComponentChildren;
  readonly children: ComponentChildren;
}

const icons = { good: 'check', warn: 'warning', bad: 'warning', info: 'info', plain: 'info' } as const;

export function Notice({ tone, actions, children }: NoticeProps): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon name={icons[tone]} />
      <div class="text">{children}</div>
      {actions && <div class="row">{actions}</div>}
    </div>
  );
}

export function ErrorNotice({
  error,
  retry,
}: {
  readonly error: unknown;
  readonly retry?: () => void;
}): VNode | null {
  if (error === undefined) return null;
  return (
    <Notice tone="bad" actions={retry && <Button onClick={retry}>Try again</Button>}>
      {messageOf(error)}
    </Notice>
  );
}

interface AwaitedProps<Value> {
  readonly loaded: Loaded<Value>;
  readonly children: (value: Value) => ComponentChildren;
}

/** Shows a value once it is there, or why it is not. */
export function Await<Value>({ loaded: { value, error, reload }, children }: AwaitedProps<Value>): VNode {
  if (value !== undefined) return <>{children(value)}</>;
  return error === undefined ? <p class="loading">Loading…</p> : <ErrorNotice error={error} retry={reload} />;
}

interface EmptyProps {
  readonly icon: IconName;
  readonly title: string;
  readonly action?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function Empty({ icon, title, action, children }: EmptyProps): VNode {
  return (
    <div class="empty">
      <Icon name={icon} />
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export function Badge({ tone, children }: Omit<NoticeProps, 'actions'>): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}
