import type { Published } from '../../../catalog/model.js';
import type { Area, Placement, View } from '../../../geometry/model.js';
import { widest } from '../../../geometry/pixels/sampling.js';
import { locate, noMargin, type Margin } from '../../../geometry/pixels/view.js';
import type { Action } from '../../../policy/model.js';
import { isUnlimited, limitsRows } from '../../decision.js';
import { ecqlOf } from '../../lists.js';
import type { OgcContext, SingleRequestPlan } from '../../model.js';
import { invalidParameter } from '../../refusal.js';
import { formatOf, type MapFormat } from '../../wms/formats.js';
import { rasterMargin } from '../../wms/get-map/batches.js';
import { holdsOnlyInside } from '../../wms/get-map/cacheable.js';
import { planFormat, type MapPlan } from '../../wms/get-map/plan.js';
import { isStretched } from '../../wms/get-map/stretch.js';
import { isAsPublished, type Expansion } from '../../wms/layers/expand.js';
import { groupStyle } from '../../wms/layers/groups.js';
import { planLayers } from '../../wms/layers/plan.js';
import { isNamedByRule, stylingOf } from '../../wms/layers/styles.js';
import type { Frame, PlannedLayer, UpstreamParams } from '../../wms/model.js';
import type { Canvas } from '../../wms/picture/encode.js';
import { cacheRequest } from '../cache.js';
import { unknownLayer } from '../exception.js';
import type { TileRequest } from '../model.js';
import { resolveTiled } from '../resolve.js';
import { tilingOf, type Tiling } from '../tiling.js';
import { locateTile, requireInRange, type Tile } from './locate.js';

export interface CachedPlan extends SingleRequestPlan {
  readonly kind: 'cached';
  /** Set where an area depends on it. */
  readonly view?: View;
  readonly masked?: { readonly area: Area; readonly margin: Margin; readonly canvas: Canvas };
}

export type TilePlan = CachedPlan | MapPlan;

const background = { transparent: true, colour: 0xffffff };

export async function planTile(request: TileRequest, action: Action, context: OgcContext): Promise<TilePlan> {
  const { address, layer, options } = request;
  const format = formatOf(request.format);
  if (/feed|kml|preview/.test(format.kind)) {
    throw invalidParameter('FORMAT', `${request.format} is no format for tiles`);
  }
  const expansion = await resolveTiled(layer, { action, wants: 'data', protocol: address.protocol }, context);
  const { published } = expansion;
  const plannedLayers = await planLayers(
    expansion.mapLayers,
    { action, options, hasListedStyles: true },
    context,
  );
  const asPublished = isAsPublished(expansion, plannedLayers, context.catalog);
  if (asPublished && plannedLayers.every(({ decision }) => isUnlimited(decision))) {
    const cached = {
      ...request,
      published,
      style: styleOf(expansion, plannedLayers),
      options: cacheOptions(options, plannedLayers),
    };
    return { kind: 'cached', requests: [cacheRequest(cached)], steps: [] };
  }

  const tiling = await tilingOf(published, context);
  if (!tiling) throw unknownLayer(address.protocol, layer.name);
  const cachedFormat = tiling.formats.find((name) => formatOf(name).name === format.name);
  if (!cachedFormat) throw invalidParameter('FORMAT', `the layer has no tiles in ${request.format}`);
  const tile = locateTile(address, tiling);
  checkStyle(expansion, plannedLayers, tiling);
  const placements = plannedLayers.map(({ area }) => (area ? locate(tile.view, area) : 'inside'));
  if (placements.some((placement) => placement !== 'outside')) requireInRange(tile, address);

  const style = styleOf(expansion, plannedLayers);
  const isCached =
    (published.kind === 'layer' || asPublished) &&
    (style === undefined || listsStyle(tiling, style, published));
  const use = isCached ? await useOfCache(plannedLayers, placements, format, tile.view, context) : undefined;
  if (!use) {
    return planFormat(
      { frame: frameOf(tile), layers: [layer], options, format, background },
      [expansion],
      plannedLayers,
      context,
    );
  }
  const { grid, matrix, row, column } = tile;
  const cached = {
    address: { protocol: 'WMTS', set: grid.name, matrix: matrix.id, row, column } as const,
    published,
    // The default style's tiles are kept under no name.
    style: style === tiling.defaultStyle ? undefined : style,
    format: cachedFormat,
    options: cacheOptions(options, plannedLayers),
  };
  return { kind: 'cached', requests: [cacheRequest(cached)], ...use };
}

export function frameOf({ view: { srid, bounds, width, height } }: Tile): Frame {
  return { version: '1.1.1', crs: `EPSG:${srid}`, bbox: bounds, width, height, angle: 0 };
}

function styleOf({ published, mapLayers }: Expansion, [first]: readonly PlannedLayer[]): string | undefined {
  return published.kind === 'group' ? groupStyle(published, mapLayers[0]?.request.style) : first?.style;
}

/** The client's own filter, which the cache heeds only if it is set up to. */
function cacheOptions(
  options: Readonly<UpstreamParams>,
  plannedLayers: readonly PlannedLayer[],
): UpstreamParams {
  const filter = plannedLayers.find(({ clientFilter }) => clientFilter)?.clientFilter;
  return {
    ...options,
    CQL_FILTER: filter && ecqlOf(filter),
    VIEWPARAMS: plannedLayers[0]?.request.viewParams,
  };
}

/** A layer's own capabilities leave out the prefix of its workspace. */
function listsStyle({ styles }: Tiling, style: string, { workspace }: Published): boolean {
  return styles.some((listed) => listed === style || `${workspace}:${listed}` === style);
}

/** Tiles come in the styles that the cache lists, and in those that a rule names. */
function checkStyle({ published }: Expansion, [planned]: readonly PlannedLayer[], tiling: Tiling): void {
  if (
    published.kind === 'group' ||
    !planned?.detail ||
    planned.style === undefined ||
    planned.askedStyle === undefined
  ) {
    return;
  }
  const isListed = listsStyle(tiling, planned.style, published);
  if (isListed || isNamedByRule(planned.style, stylingOf(published, planned.decision, planned.detail))) {
    return;
  }
  throw invalidParameter('Style', `the layer has no tiles in the style ${planned.askedStyle}`);
}

/** `undefined` if the cached tile holds something that no mask can take out. */
async function useOfCache(
  plannedLayers: readonly PlannedLayer[],
  placements: readonly Placement[],
  format: MapFormat,
  view: View,
  context: OgcContext,
): Promise<Pick<CachedPlan, 'steps' | 'view' | 'masked'> | undefined> {
  if (format.kind !== 'picture') {
    const holdsNothingHidden = plannedLayers.every(
      ({ decision }) => !limitsRows(decision) && decision.attributes === null,
    );
    return holdsNothingHidden ? { steps: [] } : undefined;
  }
  if (plannedLayers.some(({ filter }) => filter)) return undefined;
  const inside = await Promise.all(plannedLayers.map((planned) => holdsOnlyInside(planned, view, context)));
  if (inside.every(Boolean)) return { steps: [], view };
  // The symbols of features outside the area would reach into it, so only rasters are masked from the cache.
  // In any format but plain PNG, a pixel takes on something of the others.
  const area = plannedLayers[0]?.area;
  const isMaskable =
    area &&
    placements[0] !== 'outside' &&
    format.codec === 'png' &&
    plannedLayers.every((planned) => planned.area?.key === area.key && planned.detail?.type !== 'vector');
  if (!isMaskable) return undefined;
  for (const planned of plannedLayers) if (await isStretched(planned, context)) return undefined;
  const margins = await Promise.all(
    plannedLayers.map((planned) => rasterMargin(planned, area, view, context)),
  );
  const canvas = { format, width: view.width, height: view.height, background };
  return {
    steps: [{ kind: 'mask', summary: 'Cut the cached tile to the area' }],
    view,
    masked: { area, margin: margins.reduce(widest, noMargin), canvas },
  };
}
