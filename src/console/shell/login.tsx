import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { logIn } from '../state/session.js';
import { useAction } from '../state/use-action.js';
import { useFields } from '../state/use-fields.js';
import { Button } from '../ui/button.js';
import { TextField } from '../ui/field.js';
import { ErrorNotice } from '../ui/notice.js';
import { Brand } from './brand.js';

export function LoginPage({ demo }: { readonly demo: boolean }): VNode {
  return (
    <main class="login">
      <div class="card stack">
        <Brand />
        <div>
          <h1>Log in</h1>
          <p class="muted">
            {demo
              ? 'This is the demo. The console link in your terminal logs you in, and the password is printed above it.'
              : 'For administrators. Unless you set a password for admin, the first start printed one.'}
          </p>
        </div>
        <LoginForm user={demo ? 'admin' : ''} />
      </div>
    </main>
  );
}

export function LoginForm(props: { readonly user: string }): VNode {
  const { values, bind, change } = useFields({ user: props.user, password: '', token: '', byToken: false });
  const { user, password, token, byToken } = values;
  const action = useAction();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current?.querySelector<HTMLElement>('input:invalid')?.focus(), [byToken]);

  function submit(event: Event): void {
    event.preventDefault();
    action.run(() => logIn(byToken ? { token } : { user, password }));
  }
  return (
    <form ref={form} class="stack" onSubmit={submit}>
      {byToken ? (
        <TextField
          label="Bearer token"
          type="password"
          required
          hint="From your identity provider. The session ends when it expires."
          {...bind('token')}
        />
      ) : (
        <>
          <TextField label="User name" autocomplete="username" required {...bind('user')} />
          <TextField
            label="Password"
            type="password"
            autocomplete="current-password"
            required
            {...bind('password')}
          />
        </>
      )}
      <ErrorNotice error={action.error} />
      <Button submit kind="primary" busy={action.busy}>
        Log in
      </Button>
      <Button kind="quiet" onClick={() => change({ byToken: !byToken })}>
        {byToken ? 'Use a password instead' : 'Use a token instead'}
      </Button>
    </form>
  );
}
