import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { sessionEnded } from '../api/client.js';
import { EditorPage } from '../editor/editor-page.js';
import { useCell } from '../state/cell.js';
import { hrefTo, route, type Route } from '../state/route.js';
import { session } from '../state/session.js';
import { pollStatus, status } from '../state/status.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { Empty, ErrorNotice } from '../ui/notice.js';
import { Toast } from '../ui/toast.js';
import { Banners } from './banners.js';
import { LoginForm, LoginPage } from './login.js';
import { sections } from './pages.js';
import { Sidebar } from './sidebar.js';

export function App(): VNode | null {
  const current = useCell(session);
  if (!current) return null;
  return current.user ? (
    <Workspace user={current.user} home={current.demo ? 'view-as' : 'rules'} />
  ) : (
    <LoginPage demo={current.demo} />
  );
}

function Workspace({ user, home }: { readonly user: string; readonly home: string }): VNode {
  const asked = useCell(route);
  const at = { ...asked, page: asked.page || home };
  const place = `${at.page}/${at.item ?? ''}`;
  const main = useRef<HTMLElement>(null);
  useEffect(pollStatus, []);
  useLayoutEffect(() => {
    main.current?.scrollTo(0, 0);
    // So that Tab goes on in the new page, and not in the menu.
    main.current?.focus();
  }, [place]);
  return (
    <div class="shell">
      <Sidebar user={user} page={at.page} />
      <div class="content">
        <Banners />
        <main ref={main} tabIndex={-1}>
          {useCell(status) && <CurrentPage key={place} {...at} />}
        </main>
      </div>
      <Toast />
      {useCell(sessionEnded) && (
        <Dialog title="Your session has ended">
          <p class="muted">Log in again to go on. What you typed is kept.</p>
          <LoginForm user={user} />
        </Dialog>
      )}
    </div>
  );
}

function CurrentPage(at: Route): VNode {
  const [error, reset] = useErrorBoundary() as [unknown, () => void];
  if (error) {
    return (
      <div class="page">
        <ErrorNotice error={error} retry={reset} />
      </div>
    );
  }
  if (at.page === 'rules' && at.item) return <EditorPage key={at.params.toString()} {...at} />;
  const entry = sections.flatMap(({ pages }) => pages).find(({ path }) => path === at.page);
  if (entry) return <entry.View {...at} />;
  return (
    <Empty
      icon="search"
      title="There is no such page"
      action={<Button href={hrefTo('rules')}>Go to the rules</Button>}
    />
  );
}
