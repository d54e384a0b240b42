import { isUnlimited } from '../../decision.js';
import type { OgcContext } from '../../model.js';
import { isAsPublished, type Expansion } from '../layers/expand.js';
import { groupStyle } from '../layers/groups.js';
import { pathFor } from '../layers/upstream.js';
import type { Frame, PlannedLayer } from '../model.js';
import { backgroundParams, viewOf, withXFirst } from '../params/frame.js';
import { isPaged } from '../params/options.js';
import { holdsOnlyInside } from './cacheable.js';
import type { GetMap } from './parse.js';
import { baseParams, type RelayPlan } from './picture.js';

/** The cache takes a box for the tile that it is within a tenth of. */
export const tileSnap = 0.1;

/**
 * With `tiled=true`, GeoServer may answer from its cache, but only for a single name and no filter. This
 * plans such a request where the cached tile holds nothing that the caller may not see.
 */
export async function planTiled(
  map: GetMap,
  expansions: readonly Expansion[],
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): Promise<RelayPlan | undefined> {
  const [expansion, other] = expansions;
  if (!expansion || other || map.sld || map.format.kind !== 'picture') return undefined;
  const { published, mapLayers } = expansion;
  const isPlain = ({ filter, sortBy, request }: PlannedLayer): boolean =>
    !filter && !sortBy && !request.viewParams && !request.interpolation;
  if (
    !plannedLayers.every(isPlain) ||
    (published.kind === 'group' && !isAsPublished(expansion, plannedLayers, context.catalog))
  ) {
    return undefined;
  }
  const frame = plannedLayers.some(({ area }) => area)
    ? await frameInside(map, plannedLayers, context)
    : map.frame;
  if (!frame) return undefined;
  const params = {
    ...baseParams('GetMap', frame, map.options),
    ...backgroundParams(map.background),
    LAYERS: published.qualifiedName,
    STYLES:
      (published.kind === 'group'
        ? groupStyle(published, mapLayers[0]?.request.style)
        : plannedLayers[0]?.style) ?? '',
    FORMAT: map.format.name,
  };
  const unlimited = mapLayers.every(({ decision }) => isUnlimited(decision));
  return { kind: 'relay', requests: [{ path: pathFor([published], context), params }], steps: [], unlimited };
}

/** No spatial filter is sent, so nothing may widen the symbols or the search for features. */
async function frameInside(
  { frame, options }: GetMap,
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): Promise<Frame | undefined> {
  if (frame.angle !== 0 || frame.buffer || options.FORMAT_OPTIONS || options.ENV) return undefined;
  const isTileSized = frame.width === frame.height && (frame.width === 256 || frame.width === 512);
  // Nor may anything count features, since the hidden ones of the metatile would count too.
  if (!isTileSized || options.CLIP || isPaged(options)) return undefined;
  const view = viewOf(frame);
  for (const planned of plannedLayers) {
    if (!(await holdsOnlyInside(planned, view, context, tileSnap))) return undefined;
  }
  return withXFirst(frame, view);
}
