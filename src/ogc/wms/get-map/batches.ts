import type { Position } from 'geojson';
import type { Area, Extent, View } from '../../../geometry/model.js';
import { kernelOf, marginOf, widest } from '../../../geometry/pixels/sampling.js';
import { gridOf, grown, locate, noMargin, type Margin } from '../../../geometry/pixels/view.js';
import type { OgcContext } from '../../model.js';
import { cellsOf } from '../../raster-cells.js';
import { clipValue, cutsShapes, outlineIn, withinClientClip } from '../layers/clip.js';
import { isNameable } from '../layers/groups.js';
import { place, widestCell, type Surroundings } from '../layers/nearby.js';
import type { PlannedLayer } from '../model.js';
import { gutter, insetOf, isStretched } from './stretch.js';
import { reachOf, type Reach } from './style-reach.js';

/** Layers that are drawn in one request, because one mask and one `clip` fit them all. */
export interface Batch {
  readonly plannedLayers: readonly [PlannedLayer, ...PlannedLayer[]];
  /** What the picture is masked to, if it needs that. */
  readonly area: Area | null;
  readonly margin: Margin;
  /** Set if GeoServer must cut the data before it draws. A raster has an `inset`. */
  readonly cut?: {
    readonly planned: PlannedLayer;
    readonly scope: Reach['scope'];
    readonly inset?: Position;
  };
}

/** Leaves out the layers of which the view shows nothing. */
export async function batchesOf(
  plannedLayers: readonly PlannedLayer[],
  surroundings: Surroundings,
  clientClip: string | undefined,
  context: OgcContext,
): Promise<Batch[]> {
  const batches: Batch[] = [];
  for (const planned of plannedLayers) {
    const batch = await batchOf(planned, surroundings, clientClip, context);
    if (!batch) continue;
    const last = batches.at(-1);
    if (last && fitTogether(last, batch, context)) batches[batches.length - 1] = joined(last, batch);
    else batches.push(batch);
  }
  return batches;
}

async function batchOf(
  planned: PlannedLayer,
  surroundings: Surroundings,
  clientClip: string | undefined,
  context: OgcContext,
): Promise<Batch | undefined> {
  const { area, detail } = planned;
  if (!area) return { plannedLayers: [planned], area, margin: noMargin };
  const { shown, magnified } = surroundings;
  const placed = place(planned, area, surroundings);
  if (placed.placement === 'outside') return undefined;
  const isInsideBy = (margin: Margin): boolean =>
    placed.placement === 'inside' && (margin === noMargin || locate(grown(shown, margin), area) === 'inside');

  const margin = await rasterMargin(planned, area, shown, context);
  const batch: Batch = { plannedLayers: [placed.planned], area: isInsideBy(margin) ? null : area, margin };
  if (
    detail?.type === 'raster' &&
    !isInsideBy(widest(margin, gutter)) &&
    (await isStretched(planned, context))
  ) {
    const inset = insetOf(shown, margin, await cellsOf(planned.layer, detail, context));
    return { ...batch, area, cut: { planned, scope: 'shape', inset } };
  }
  if (!detail || !cutsShapes(planned)) return batch;
  const { scope, pixels } = await reachOf(planned, detail, context.catalog);
  const reach = pixels * magnified;
  const isOutOfReach = scope === 'spot' && clientClip === undefined && isInsideBy([reach, reach]);
  return isOutOfReach ? batch : { ...batch, cut: { planned, scope } };
}

/** How far inside the area a pixel of a layer must lie. */
export async function rasterMargin(
  { layer, request, detail }: PlannedLayer,
  area: Area,
  view: View,
  context: OgcContext,
): Promise<Margin> {
  if (!detail || detail.type === 'vector') return noMargin;
  const cells = await cellsOf(layer, detail, context);
  return marginOf(gridOf(view), area, { cells, kernel: kernelOf(request.interpolation) });
}

function fitTogether(one: Batch, other: Batch, { catalog }: OgcContext): boolean {
  const [first, next] = [one.plannedLayers.at(-1) ?? one.plannedLayers[0], other.plannedLayers[0]];
  if (first.limitedDimensions ?? next.limitedDimensions) return false;
  const isMaskedAlike =
    one.area?.key === other.area?.key && (!one.area || one.margin.join() === other.margin.join());
  if (isMaskedAlike && !one.cut && !other.cut) return true;
  if (!one.plannedLayers.every(({ area }) => area?.key === next.area?.key)) return false;
  // The members of an opaque group cannot be asked for apart, so they share the strictest treatment.
  const { layer, inGroup } = next;
  if (inGroup && inGroup.whole === first.inGroup?.whole && !isNameable(layer, catalog)) return true;
  return one.plannedLayers
    .concat(next)
    .every(
      ({ decision, detail }) =>
        decision.clipArea && detail?.type === 'vector' && detail.srid === next.detail?.srid,
    );
}

function joined(one: Batch, other: Batch): Batch {
  const cut = other.cut?.scope === 'shape' ? other.cut : (one.cut ?? other.cut);
  return {
    plannedLayers: [...one.plannedLayers, ...other.plannedLayers],
    area: one.area ?? other.area,
    margin: widest(one.margin, other.margin),
    // Shapes share this cut, so it follows the outline.
    cut: cut && { ...cut, inset: undefined },
  };
}

/** The `clip` of a batch that is cut, within the client's own; `null` if it leaves nothing to draw. */
export function clipOf(
  { planned: { area, detail }, scope, inset }: NonNullable<Batch['cut']>,
  view: View,
  { near, cell }: Surroundings,
  clientClip: string | undefined,
): string | null {
  if (!area || !detail) return null;
  const visible = withinClientClip(area, clientClip, view);
  // A marker is at the centre of what is left of its shape, which must be the same in every tile.
  const ground: Extent | undefined = scope === 'shape' ? widestCell(visible, cell) : near;
  return clipValue(outlineIn(view.srid, visible, detail, ground), view, inset);
}
