import { allOf } from '../../../filter/build.js';
import { areaContainsPoint } from '../../../geometry/areas/query.js';
import type { Area, View } from '../../../geometry/model.js';
import { locate, pixelCentre } from '../../../geometry/pixels/view.js';
import { boundsOfPaths } from '../../../geometry/shapes/positions.js';
import { printWkt } from '../../../geometry/wkt.js';
import { areaRowsOf } from '../../filters/read-filter.js';
import { cutsShapes, outlineIn, seenIn, withinClientClip } from '../layers/clip.js';
import { surroundingsOf } from '../layers/nearby.js';
import { viewOf, withXFirst } from '../params/frame.js';
import { isPaged } from '../params/options.js';
import type { GetFeatureInfo } from './parse.js';
import type { QueriedLayer } from './properties.js';

/** Pixels around the point in which GeoServer looks when it is given no `buffer`: its own, and a cascaded server's. */
const [ownReach, remoteReach] = [3, 5];

/** Leaves out the layers whose area does not hold the point, and narrows the others to their areas. */
export function withinAreas(
  asked: GetFeatureInfo,
  queried: readonly QueriedLayer[],
): { query: GetFeatureInfo; plannedLayers: QueriedLayer[] } {
  const frame = { ...asked.frame, angle: 0 };
  const query = { ...asked, frame };
  const plannedLayers = queried.flatMap((planned) => {
    if (!planned.area) return planned;
    const narrow = planned.detail.type === 'vector' ? narrowedVector : unfilterable;
    return narrow(planned, planned.area, query) ?? [];
  });
  // The version decides the axis order of the answer, so it stays unless the proxy depends on that order.
  const dependsOnAxes = plannedLayers.some(
    ({ area, detail, decision }) => area && (detail.type !== 'vector' || decision.clipArea),
  );
  return {
    query: dependsOnAxes ? { ...query, frame: withXFirst(frame, viewOf(frame)) } : query,
    plannedLayers,
  };
}

/** The ground within some pixels of the point, which to GeoServer is the top left corner of the pixel. */
function around({ frame, column, row }: GetFeatureInfo, before: number, after = before): View {
  const view = viewOf(frame);
  const corners = [-before, after].map((by) => pixelCentre(view, column - 0.5 + by, row - 0.5 + by));
  const size = before + after;
  return { srid: view.srid, bounds: boundsOfPaths([corners]) ?? view.bounds, width: size, height: size };
}

/** A pixel can be of any size, and no filter keeps GeoServer from reading a raster or another server near it. */
function unfilterable(planned: QueriedLayer, area: Area, query: GetFeatureInfo): QueriedLayer | undefined {
  const ground =
    planned.detail.type === 'raster'
      ? around(query, 0.01, 1)
      : around(query, Math.max(query.frame.buffer ?? 0, remoteReach));
  return locate(ground, area) === 'inside' ? planned : undefined;
}

function narrowedVector(planned: QueriedLayer, area: Area, query: GetFeatureInfo): QueriedLayer | undefined {
  const { frame, column, row, options } = query;
  const { detail, decision } = planned;
  const view = viewOf(frame);
  if (!areaContainsPoint(area, pixelCentre(view, column, row), view.srid)) return undefined;
  const { near } = surroundingsOf(around(query, 0, 1), frame, options);
  const rows = areaRowsOf(decision, detail, near);
  if (!cutsShapes(planned) || detail.geometry === undefined) {
    return { ...planned, filter: allOf(rows, planned.filter) };
  }

  // GeoServer picks features by their whole shapes, and then draws each to see whether it covers the point.
  // The filter leaves it only those whose visible part is in reach, and `clip` has it draw that part alone.
  const buffer = frame.buffer || ownReach;
  const reach = around(query, buffer);
  const inReach = seenIn(reach, planned).filter;
  const whole = decision.area;
  if (whole && locate(reach, whole) === 'inside') {
    return { ...planned, filter: allOf(rows, inReach) };
  }
  const outline = outlineIn(view.srid, withinClientClip(area, options.CLIP, view), detail);
  if (outline.length === 0) return undefined;
  const clip = printWkt({ type: 'MultiPolygon', coordinates: outline });
  const isClear = !isPaged(options) && locate(near, area) === 'inside';
  if (isClear) return { ...planned, filter: allOf(rows, planned.filter), clip };
  // Left to itself, GeoServer sizes its search by the symbols of the features whose whole shapes meet the view.
  return { ...planned, filter: allOf(rows, inReach), clip, buffer };
}
