import type { Bounds } from '../../../geometry/model.js';
import { isUnlimited, limitsArea } from '../../decision.js';
import type { Operation } from '../../model.js';
import { invalidParameter } from '../../refusal.js';
import { filterStep } from '../../wms/capabilities/operation.js';
import { askCache } from '../cache.js';
import { tileAction } from '../model.js';
import { resolveTiled } from '../resolve.js';
import { boundsLeft } from './listing.js';
import type { LayerDocumentPlan } from './tms.js';

interface TileJsonPlan extends LayerDocumentPlan {
  readonly complete: boolean;
}

interface TileJson {
  readonly tiles: readonly string[];
  readonly bounds?: Bounds;
  readonly center?: unknown;
  readonly vector_layers?: unknown;
}

const action = tileAction('WMTS', 'GetCapabilities');

/** `/wmts/rest/{layer}[/{style}]/tilejson/{extension}` */
export const tileJson: Operation<TileJsonPlan> = {
  action,
  async plan({ subpath }, context) {
    const [name = '', ...rest] = subpath.slice(2);
    const style = rest.length > 2 ? rest[0] : undefined;
    const extension = rest.at(-1) ?? '';
    if (!/^[\w-]+$/.test(extension)) throw invalidParameter('FORMAT', 'expected an extension such as png');
    const { published, mapLayers, complete } = await resolveTiled(
      { name },
      { action, wants: 'metadata', protocol: 'WMTS' },
      context,
    );
    const segments = [published.qualifiedName, style, 'tilejson', extension].filter(
      (segment) => segment !== undefined,
    );
    const path = `/gwc/service/wmts/rest/${segments.map(encodeURIComponent).join('/')}`;
    return {
      requests: [{ path, params: { format: 'application/json' } }],
      steps: [filterStep],
      members: mapLayers,
      complete,
    };
  },
  async respond({ requests, members, complete }, context) {
    const document = JSON.parse(await (await askCache(requests[0], context)).text()) as TileJson;
    const isCut = members.some(({ decision }) => limitsArea(decision));
    const filtered = {
      ...document,
      tiles: document.tiles.map((url) => context.links.relink(url)),
      ...(isCut && {
        bounds: (document.bounds && boundsLeft(document.bounds, members)) ?? undefined,
        center: undefined,
      }),
      // It names every member and attribute.
      vector_layers:
        complete && members.every(({ decision }) => isUnlimited(decision))
          ? document.vector_layers
          : undefined,
    };
    return { status: 200, contentType: 'application/json', body: JSON.stringify(filtered) };
  },
};
