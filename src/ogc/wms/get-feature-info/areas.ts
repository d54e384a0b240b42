import { allOf, intersects } from '../../../filter/build.js';
import { areaContainsPoint } from '../../../geometry/areas/query.js';
import type { Area, View } from '../../../geometry/model.js';
import { boundsOfPaths, boxPolygon } from '../../../geometry/shapes/positions.js';
import { locate, pixelCentre } from '../../../geometry/pixels/view.js';
import { printWkt } from '../../../geometry/wkt.js';
import { areaRowsOf } from '../../filters/read-filter.js';
import { cutsShapes, outlineIn, withinClientClip } from '../layers/clip.js';
import { withinClip } from '../layers/filters.js';
import { surroundingsOf } from '../layers/nearby.js';
import { viewOf, withXFirst } from '../params/frame.js';
import { isPaged } from '../params/options.js';
import type { GetFeatureInfo } from './parse.js';
import type { QuerySlot } from './properties.js';

/** Pixels around the point in which GeoServer looks when it is given no `buffer`: its own, and a cascaded server's. */
const [ownReach, remoteReach] = [3, 5];

/** Leaves out the layers whose area does not hold the point, and narrows the others to their areas. */
export function withinAreas(
  asked: GetFeatureInfo,
  queried: readonly QuerySlot[],
): { query: GetFeatureInfo; slots: QuerySlot[] } {
  const frame = { ...asked.frame, angle: 0 };
  const query = { ...asked, frame };
  const slots = queried.flatMap((slot) => {
    if (!slot.area) return slot;
    const narrow = slot.detail.type === 'vector' ? narrowedVector : unfilterable;
    return narrow(slot, slot.area, query) ?? [];
  });
  // The version decides the axis order of the answer, so it stays unless the proxy depends on that order.
  const dependsOnAxes = slots.some(
    ({ area, detail, member }) => area && (detail.type !== 'vector' || member.verdict.clipArea),
  );
  return { query: dependsOnAxes ? { ...query, frame: withXFirst(frame, viewOf(frame)) } : query, slots };
}

/** The ground within some pixels of the point, which to GeoServer is the top left corner of the pixel. */
function around({ frame, column, row }: GetFeatureInfo, before: number, after = before): View {
  const view = viewOf(frame);
  const corners = [-before, after].map((by) => pixelCentre(view, column - 0.5 + by, row - 0.5 + by));
  const size = before + after;
  return { srid: view.srid, bounds: boundsOfPaths([corners]) ?? view.bounds, width: size, height: size };
}

/** A pixel can be of any size, and no filter keeps GeoServer from reading a raster or another server near it. */
function unfilterable(slot: QuerySlot, area: Area, query: GetFeatureInfo): QuerySlot | undefined {
  const ground =
    slot.detail.type === 'raster'
      ? around(query, 0.01, 1)
      : around(query, Math.max(query.frame.buffer ?? 0, remoteReach));
  return locate(ground, area) === 'inside' ? slot : undefined;
}

function narrowedVector(slot: QuerySlot, area: Area, query: GetFeatureInfo): QuerySlot | undefined {
  const { frame, column, row, options } = query;
  const { detail, member } = slot;
  const view = viewOf(frame);
  if (!areaContainsPoint(area, pixelCentre(view, column, row), view.srid)) return undefined;
  const { near } = surroundingsOf(around(query, 0, 1), frame, options);
  const rows = areaRowsOf(member.verdict, detail, near);
  if (!cutsShapes(slot) || detail.geometry === undefined) {
    return { ...slot, filter: allOf(rows, slot.filter) };
  }

  // GeoServer picks features by their whole shapes, and then draws each to see whether it covers the point.
  // The filter leaves it only those whose visible part is in reach, and `clip` has it draw that part alone.
  const reach = around(query, frame.buffer || ownReach);
  const inReach = withinClip(
    intersects(detail.geometry, boxPolygon(reach.bounds), view.srid),
    member.verdict,
    detail,
  );
  const whole = member.verdict.area;
  if (whole && locate(reach, whole) === 'inside') {
    return { ...slot, filter: allOf(rows, inReach, slot.filter) };
  }
  const outline = outlineIn(view.srid, withinClientClip(area, options.CLIP, view), detail);
  if (outline.length === 0) return undefined;
  const isClear = !isPaged(options) && locate(near, area) === 'inside';
  const filter = allOf(rows, isClear ? undefined : inReach, slot.filter);
  return { ...slot, filter, clip: printWkt({ type: 'MultiPolygon', coordinates: outline }) };
}
