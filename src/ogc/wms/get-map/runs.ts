import type { Position } from 'geojson';
import type { Area, Extent, View } from '../../../geometry/model.js';
import { kernelOf, marginOf, widest } from '../../../geometry/pixels/sampling.js';
import { gridOf, grown, locate, noMargin, type Margin } from '../../../geometry/pixels/view.js';
import type { OgcContext } from '../../model.js';
import { cellsOf } from '../../raster-cells.js';
import { clipValue, cutsShapes, outlineIn, withinClientClip } from '../layers/clip.js';
import { isNameable } from '../layers/groups.js';
import { place, widestCell, type Surroundings } from '../layers/nearby.js';
import type { Slot } from '../model.js';
import { gutter, insetOf, isStretched } from './stretch.js';
import { reachOf, type Reach } from './style-reach.js';

/** Layers that are drawn in one request, because one mask and one `clip` fit them all. */
export interface Run {
  readonly slots: readonly [Slot, ...Slot[]];
  /** What the picture is masked to, if it needs that. */
  readonly area: Area | null;
  readonly margin: Margin;
  /** Set if GeoServer must cut the data before it draws. A raster has an `inset`. */
  readonly cut?: { readonly slot: Slot; readonly scope: Reach['scope']; readonly inset?: Position };
}

/** Leaves out the layers of which the view shows nothing. */
export async function runsOf(
  slots: readonly Slot[],
  surroundings: Surroundings,
  clientClip: string | undefined,
  context: OgcContext,
): Promise<Run[]> {
  const runs: Run[] = [];
  for (const slot of slots) {
    const run = await runOf(slot, surroundings, clientClip, context);
    if (!run) continue;
    const last = runs.at(-1);
    if (last && fitTogether(last, run, context)) runs[runs.length - 1] = joined(last, run);
    else runs.push(run);
  }
  return runs;
}

async function runOf(
  slot: Slot,
  surroundings: Surroundings,
  clientClip: string | undefined,
  context: OgcContext,
): Promise<Run | undefined> {
  const { area, detail } = slot;
  if (!area) return { slots: [slot], area, margin: noMargin };
  const { shown, magnified } = surroundings;
  const placed = place(slot, area, surroundings);
  if (placed.placement === 'outside') return undefined;
  const isInsideBy = (margin: Margin): boolean =>
    placed.placement === 'inside' && (margin === noMargin || locate(grown(shown, margin), area) === 'inside');

  const margin = await rasterMargin(slot, area, shown, context);
  const run: Run = { slots: [placed.slot], area: isInsideBy(margin) ? null : area, margin };
  if (
    detail?.type === 'raster' &&
    !isInsideBy(widest(margin, gutter)) &&
    (await isStretched(slot, context))
  ) {
    const inset = insetOf(shown, margin, await cellsOf(slot.member.layer, detail, context));
    return { ...run, area, cut: { slot, scope: 'shape', inset } };
  }
  if (!detail || !cutsShapes(slot)) return run;
  const { scope, pixels } = await reachOf(slot, detail, context.catalog);
  const reach = pixels * magnified;
  const isOutOfReach = scope === 'spot' && clientClip === undefined && isInsideBy([reach, reach]);
  return isOutOfReach ? run : { ...run, cut: { slot, scope } };
}

/** How far inside the area a pixel of a layer must lie. */
export async function rasterMargin(
  { member, detail }: Slot,
  area: Area,
  view: View,
  context: OgcContext,
): Promise<Margin> {
  if (!detail || detail.type === 'vector') return noMargin;
  const cells = await cellsOf(member.layer, detail, context);
  return marginOf(gridOf(view), area, { cells, kernel: kernelOf(member.request.interpolation) });
}

function fitTogether(one: Run, other: Run, { catalog }: OgcContext): boolean {
  const [first, next] = [one.slots.at(-1) ?? one.slots[0], other.slots[0]];
  if (first.limitedDimensions ?? next.limitedDimensions) return false;
  const isMaskedAlike =
    one.area?.key === other.area?.key && (!one.area || one.margin.join() === other.margin.join());
  if (isMaskedAlike && !one.cut && !other.cut) return true;
  if (!one.slots.every(({ area }) => area?.key === next.area?.key)) return false;
  // The members of an opaque group cannot be asked for apart, so they share the strictest treatment.
  const { layer, seat } = next.member;
  if (seat && seat.whole === first.member.seat?.whole && !isNameable(layer, catalog)) return true;
  return one.slots
    .concat(next)
    .every(
      ({ member, detail }) =>
        member.verdict.clipArea && detail?.type === 'vector' && detail.srid === next.detail?.srid,
    );
}

function joined(one: Run, other: Run): Run {
  const cut = other.cut?.scope === 'shape' ? other.cut : (one.cut ?? other.cut);
  return {
    slots: [...one.slots, ...other.slots],
    area: one.area ?? other.area,
    margin: widest(one.margin, other.margin),
    // Shapes share this cut, so it follows the outline.
    cut: cut && { ...cut, inset: undefined },
  };
}

/** The `clip` of a run that is cut, within the client's own; `null` if it leaves nothing to draw. */
export function clipOf(
  { slot: { area, detail }, scope, inset }: NonNullable<Run['cut']>,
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
