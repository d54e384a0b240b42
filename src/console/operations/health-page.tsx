import type { VNode } from 'preact';
import type { Status } from '../api/types.js';
import { useCell } from '../state/cell.js';
import { hrefTo } from '../state/route.js';
import { status } from '../state/status.js';
import { counted, formatNumber, formatTime } from '../ui/format.js';
import { Badge, Notice } from '../ui/notice.js';
import { Card, Facts, Page } from '../ui/page.js';
import { CheckCard } from './check-card.js';
import { RefreshCatalog } from './refresh-catalog.js';

const redisStates = { up: 'Connected', down: 'Cannot be reached', off: 'Not in use' };

function State({ ok, impaired }: { readonly ok: boolean; readonly impaired?: boolean }): VNode {
  if (!ok) return <Badge tone="bad">Down</Badge>;
  return impaired ? <Badge tone="warn">Impaired</Badge> : <Badge tone="good">Healthy</Badge>;
}

export function HealthPage(): VNode | null {
  const current = useCell(status);
  if (!current) return null;
  const { store, catalog, cache } = current;
  return (
    <Page
      title="Health"
      lead="As this proxy sees it, renewed every few seconds."
      actions={<RefreshCatalog />}
    >
      <div class="cards">
        <Upstreams {...current} />
        <Card title="Catalog" actions={<State ok={catalog.loaded} impaired={catalog.error !== undefined} />}>
          <Facts
            facts={[
              [
                'Published',
                catalog.loaded &&
                  `${counted(catalog.layers, 'layer')}, ${counted(catalog.groups, 'layer group')}`,
              ],
              [
                'Read through',
                catalog.via && (catalog.via === 'rest' ? "GeoServer's REST API" : 'The OGC services'),
              ],
              ['Last checked', catalog.checkedAt && formatTime(catalog.checkedAt)],
            ]}
          />
          {catalog.error && <Notice tone="bad">{catalog.error}</Notice>}
        </Card>
        <Card
          title="Store"
          actions={<State ok={store.database === 'up'} impaired={store.notices === 'down'} />}
        >
          <Facts
            facts={[
              ['Database', store.engine === 'sqlite' ? 'SQLite' : 'PostgreSQL'],
              ['Holds', `${counted(store.rules, 'rule')}, at revision ${formatNumber(store.revision)}`],
              ['Up to date at', formatTime(store.syncedAt)],
              ['Redis notices', redisStates[store.notices]],
            ]}
          />
        </Card>
        <Card title="Cache" actions={<State ok impaired={cache.shared === 'down'} />}>
          <Facts
            facts={[
              ['In memory', counted(cache.areas, 'merged area')],
              ['Redis', redisStates[cache.shared]],
            ]}
          />
          <p class="hint">
            Entries are keyed by their content, so the cache is never stale and needs no clearing.
          </p>
        </Card>
      </div>
      <CheckCard />
    </Page>
  );
}

function Upstreams({ upstream: { nodes, queued }, instance }: Status): VNode {
  return (
    <Card
      title="GeoServer"
      actions={
        <State ok={nodes.some((node) => node.healthy)} impaired={nodes.some((node) => !node.healthy)} />
      }
    >
      {nodes.length === 0 && (
        <Notice tone="warn">
          Set FENCELINE_UPSTREAM, or <a href={hrefTo('instances')}>add an instance</a> named {instance}.
        </Notice>
      )}
      <Facts
        facts={[
          ...nodes.map(({ url, healthy, active }, index): [string, string] => [
            `Node ${index + 1}`,
            `${url} · ${healthy ? `${counted(active, 'request')} under way` : 'down'}`,
          ]),
          ['Waiting', counted(queued, 'request')],
          ['Instance', instance],
        ]}
      />
    </Card>
  );
}
