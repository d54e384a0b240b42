import type { Position } from 'geojson';
import { projectionOf } from '../../../geometry/crs/projection.js';
import type { View } from '../../../geometry/model.js';
import type { Cells } from '../../../geometry/pixels/sampling.js';
import { noMargin, type Margin } from '../../../geometry/pixels/view.js';
import type { OgcContext } from '../../model.js';
import { holdsBytes } from '../../raster-cells.js';
import type { PlannedLayer } from '../model.js';
import { styleBodiesOf } from './style-reach.js';

// A raster's colours can go by the lowest and highest value in the view. Those may lie outside the area,
// where no mask takes them back, so GeoServer must be given the raster without them.

/** How far around a view GeoServer reads a raster to reproject or interpolate it. */
export const gutter: Margin = [32, 32];

const mixesCells = /<(?:\w+:)?(?:Normalize|Histogram|Logarithmic|Exponential|ShadedRelief|Transformation)\b/;
const hasOwnColours = /<(?:\w+:)?(?:ColorMapEntry|Categorize|Interpolate)\b/;

/** Whether the colour of a pixel can depend on cells that lie elsewhere. */
export async function isStretched(planned: PlannedLayer, context: OgcContext): Promise<boolean> {
  const { layer, detail, userStyle } = planned;
  if (detail?.type !== 'raster') return false;
  const bodies = userStyle ? [userStyle.xml] : await styleBodiesOf(planned, detail, context.catalog);
  if (bodies.length === 0 || bodies.some((body) => mixesCells.test(body))) return true;
  // With no colour map, GeoServer stretches any other type of cell to bytes.
  const symbolizers = bodies.flatMap((body) => body.split(/<(?:\w+:)?RasterSymbolizer\b/).slice(1));
  if (symbolizers.every((symbolizer) => hasOwnColours.test(symbolizer))) return false;
  return !(await holdsBytes(layer, detail, context));
}

/**
 * How far inside the area's outline to cut such a raster, in the view's units. A fine picture is cut a little
 * outside, or the cells on the outline would leave it ragged.
 */
export function insetOf({ srid, bounds, width, height }: View, margin: Margin, cells?: Cells): Position {
  if (margin !== noMargin || !cells) {
    return [(margin[0] * (bounds[2] - bounds[0])) / width, (margin[1] * (bounds[3] - bounds[1])) / height];
  }
  const unit = projectionOf(cells.srid).metresPerUnit / projectionOf(srid).metresPerUnit;
  const outset = Math.min(Math.hypot(...cells.across), Math.hypot(...cells.down)) * unit;
  return [-outset, -outset];
}
