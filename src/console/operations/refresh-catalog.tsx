import type { VNode } from 'preact';
import { messageOf } from '../api/client.js';
import { refreshCatalog } from '../state/catalog.js';
import { useAction } from '../state/use-action.js';
import { Button } from '../ui/button.js';
import { counted } from '../ui/format.js';
import { toast } from '../ui/toast.js';

export function RefreshCatalog(): VNode {
  const action = useAction();
  const refresh = (): Promise<void> =>
    refreshCatalog().then(
      ({ layers }) =>
        toast(`GeoServer publishes ${counted(layers.length, 'layer or group', 'layers and groups')}`),
      (error: unknown) => toast(messageOf(error)),
    );
  return (
    <Button icon="refresh" busy={action.busy} onClick={() => action.run(refresh)}>
      Refresh catalog
    </Button>
  );
}
