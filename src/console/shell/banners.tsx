import type { VNode } from 'preact';
import type { Status } from '../api/types.js';
import { useCell } from '../state/cell.js';
import { hrefTo } from '../state/route.js';
import { status, unreachable } from '../state/status.js';
import { Icon } from '../ui/icon.js';

function troubleIn({ store, upstream }: Status): string | undefined {
  if (store.database === 'down') {
    return 'The database cannot be reached. The last rules still hold, and nothing can be saved.';
  }
  if (upstream.nodes.length === 0) return 'No GeoServer is set up yet.';
  return upstream.nodes.some((node) => node.healthy) ? undefined : 'GeoServer cannot be reached.';
}

/** What an administrator must know on every page. */
export function Banners(): VNode {
  const current = useCell(status);
  const trouble = useCell(unreachable)
    ? 'Fenceline does not answer. What you see may be out of date.'
    : current && troubleIn(current);
  return (
    <>
      {current?.reportOnly && (
        <div class="banner loud" role="alert">
          <Icon name="warning" />
          <span>
            <strong>Report-only mode: no rule is enforced.</strong> Every layer is served in full to everyone,
            and what the rules would deny is only logged.
          </span>
        </div>
      )}
      {trouble && (
        <div class="banner" role="alert">
          <Icon name="warning" />
          <span>
            {trouble} <a href={hrefTo('health')}>See Health</a>
          </span>
        </div>
      )}
    </>
  );
}
