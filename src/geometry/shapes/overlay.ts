import type { Polygons } from '../model.js';
import { overlay, type Overlay, polygonsIn } from './jts.js';
import { vertexCount } from './positions.js';
import { traceOverlay } from './trace.js';

/** Past this many vertices jsts's cost climbs steeply: to minutes for 100,000. */
const maxForJts = 2000;

/** For valid, oriented polygons. Throws where the result cannot be computed. */
export function overlayPolygons(operation: Overlay, a: Polygons, b: Polygons): Polygons {
  if (a.length === 0 || b.length === 0) {
    return { intersection: [], union: [...a, ...b], difference: a }[operation];
  }
  const traced = vertexCount(a) + vertexCount(b) > maxForJts && traceOverlay(operation, a, b);
  if (traced) return traced;
  try {
    return polygonsIn(
      overlay(operation, { type: 'MultiPolygon', coordinates: a }, { type: 'MultiPolygon', coordinates: b }),
    );
  } catch (error) {
    // jsts also gives up where an operand all but touches itself, which tracing does not mind.
    const rescued = traceOverlay(operation, a, b);
    if (!rescued) throw error;
    return rescued;
  }
}
