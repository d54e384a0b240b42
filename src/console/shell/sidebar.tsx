import type { VNode } from 'preact';
import { messageOf } from '../api/client.js';
import { useCell } from '../state/cell.js';
import { hrefTo } from '../state/route.js';
import { logOut } from '../state/session.js';
import { isDark, toggleTheme } from '../state/theme.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { toast } from '../ui/toast.js';
import { Brand } from './brand.js';
import { sections } from './pages.js';

export function Sidebar({ user, page }: { readonly user: string; readonly page: string }): VNode {
  const dark = useCell(isDark);
  const leave = (): void =>
    void logOut().catch((error: unknown) => toast(`Not logged out: ${messageOf(error)}`));
  return (
    <aside class="sidebar">
      <Brand />
      <nav aria-label="Pages">
        {sections.map(({ title, pages }) => (
          <div key={title} role="group" aria-label={title}>
            <div class="section" aria-hidden="true">
              {title}
            </div>
            {pages.map(({ path, title, icon }) => (
              <a key={path} href={hrefTo(path)} aria-current={path === page ? 'page' : undefined}>
                <Icon name={icon} />
                <span>{title}</span>
              </a>
            ))}
          </div>
        ))}
      </nav>
      <footer>
        <span class="who" title={user}>
          {user}
        </span>
        <Button
          kind="quiet"
          icon={dark ? 'sun' : 'moon'}
          label={dark ? 'Use the light theme' : 'Use the dark theme'}
          onClick={toggleTheme}
        />
        <Button kind="quiet" icon="leave" label="Log out" onClick={leave} />
      </footer>
    </aside>
  );
}
