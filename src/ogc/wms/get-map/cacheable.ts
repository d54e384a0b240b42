import type { Area, View } from '../../../geometry/model.js';
import { grown, locate, type Margin } from '../../../geometry/pixels/view.js';
import type { OgcContext } from '../../model.js';
import { cutsShapes } from '../layers/clip.js';
import { symbolPixels } from '../layers/nearby.js';
import type { PlannedLayer } from '../model.js';
import { rasterMargin } from './batches.js';
import { isStretched } from './stretch.js';
import { reachOf } from './style-reach.js';

/** The cache draws four by four tiles at once, in which any label can push another aside, and any cell can stretch all colours. */
const metatileReach = 3;

/**
 * Whether a tile that was drawn with no filter and no `clip` holds nothing from outside a layer's area.
 * `slack` is the share of its size by which the tile may lie beside the view.
 */
export async function holdsOnlyInside(
  planned: PlannedLayer,
  view: View,
  context: OgcContext,
  slack = 0,
): Promise<boolean> {
  const { area, detail } = planned;
  if (!area) return true;
  const isInsideBy = (margin: Margin): boolean => liesInside(view, area, margin, slack);
  if (!detail || planned.limitedDimensions || !isInsideBy([0, 0])) return false;
  const metatile = metatileReach * Math.max(view.width, view.height) + symbolPixels;
  if (!cutsShapes(planned) && isInsideBy([metatile, metatile])) return true;
  if (detail.type !== 'vector') {
    return (
      isInsideBy(await rasterMargin(planned, area, view, context)) && !(await isStretched(planned, context))
    );
  }
  const { scope, pixels } = await reachOf(planned, detail, context.catalog);
  return scope === 'spot' && isInsideBy([pixels, pixels]);
}

function liesInside(view: View, area: Area, [x, y]: Margin, slack: number): boolean {
  return locate(grown(view, [x + view.width * slack, y + view.height * slack]), area) === 'inside';
}
