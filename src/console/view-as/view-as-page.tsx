import type { VNode } from 'preact';
import { get } from '../api/client.js';
import type { Listing, ShownUser } from '../api/types.js';
import { RefreshCatalog } from '../operations/refresh-catalog.js';
import { showpieceOf, useCatalog } from '../state/catalog.js';
import { useCell } from '../state/cell.js';
import { hrefTo, replaceRoute, type Route } from '../state/route.js';
import { status } from '../state/status.js';
import { useLoad } from '../state/use-load.js';
import { Button } from '../ui/button.js';
import { Await, Empty } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { Comparison } from './comparison.js';
import { anonymous, sceneIn, viewAsHref, type Identity, type Scene } from './identity.js';
import { SceneControls } from './scene-controls.js';

const firstPanes = 4;

async function firstCallers(): Promise<Identity[]> {
  const { items } = await get<Listing<ShownUser>>('users', { limit: 50 });
  const users = items.filter(({ admin, enabled }) => enabled && !admin).sort((a, b) => a.id - b.id);
  return [...users.map(({ name }) => ({ user: name })), anonymous].slice(0, firstPanes);
}

export function ViewAsPage({ params }: Route): VNode {
  const asked = sceneIn(params);
  const catalog = useCatalog();
  const layers = catalog.value?.layers ?? [];
  const defaults = useLoad(
    () => (asked.identities ? undefined : firstCallers()),
    [asked.identities === undefined],
  );
  const entry =
    asked.layer === undefined
      ? showpieceOf(layers)
      : layers.find(({ qualifiedName }) => qualifiedName === asked.layer);
  const layer = asked.layer ?? entry?.qualifiedName;
  const audited = useCell(status)?.audited;

  function show(identities: readonly Identity[]): VNode {
    const scene: Scene = { ...asked, layer, identities };
    const change = (some: Partial<Scene>): void => replaceRoute(viewAsHref({ ...scene, ...some }));
    if (layer === undefined) {
      return <Empty icon="server" title="GeoServer publishes no layers" action={<RefreshCatalog />} />;
    }
    return (
      <>
        <SceneControls scene={scene} layers={layers} onChange={change} />
        <Comparison scene={scene} layer={layer} onChange={change} />
      </>
    );
  }

  return (
    <Page
      fills
      title="View as"
      lead={`The real map that each caller gets, and the rules behind it.${audited ? ' Every look is written to the audit log.' : ''}`}
      actions={
        <Button
          icon="plus"
          href={hrefTo('rules/new', {
            workspace: entry?.workspace,
            layer: entry?.kind === 'layer' ? entry.name : undefined,
          })}
        >
          New rule
        </Button>
      }
    >
      <Await loaded={catalog}>
        {() => <Await loaded={{ ...defaults, value: asked.identities ?? defaults.value }}>{show}</Await>}
      </Await>
    </Page>
  );
}
