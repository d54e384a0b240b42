import type { Position } from 'geojson';
import { allOf, intersects } from '../../../filter/build.js';
import { areaFromGeoJson, parseArea } from '../../../geometry/areas/area.js';
import { intersectAreas } from '../../../geometry/areas/combine.js';
import { areaLiteral, type LiteralTarget } from '../../../geometry/areas/literal.js';
import { lonLatSrid } from '../../../geometry/crs/crs.js';
import { densify } from '../../../geometry/crs/densify.js';
import { world } from '../../../geometry/crs/longitude.js';
import { projectionOf } from '../../../geometry/crs/projection.js';
import type { Extent, Area, Polygons, View } from '../../../geometry/model.js';
import { pixelCentre } from '../../../geometry/pixels/view.js';
import { shrink } from '../../../geometry/shapes/jts.js';
import { boxPolygon, pathsOf, xOf, yOf } from '../../../geometry/shapes/positions.js';
import { Shape } from '../../../geometry/shapes/shape.js';
import { printWkt } from '../../../geometry/wkt.js';
import { readParameter } from '../../refusal.js';
import type { PlannedLayer } from '../model.js';
import { withinClip } from './filters.js';

// GeoServer's `clip` cuts the shapes before they are drawn. It holds for every layer of a request, and is
// ignored without a word when GeoServer dislikes it, so it is never the only lock.

/** Whether a feature of the layer can have a part that the caller may not see. A point is in or out. */
export function cutsShapes({ decision, detail }: PlannedLayer): boolean {
  if (!decision.clipArea || detail?.type !== 'vector') return false;
  const shapes = detail.attributes.filter(({ type }) => type === 'geometry');
  return shapes.length > 1 || shapes.some(({ geometryType }) => geometryType !== 'Point');
}

/** GeoServer picks features by their whole shapes. This leaves it only those whose visible part meets some ground. */
export function seenIn<P extends PlannedLayer>({ bounds, srid }: Extent, planned: P): P {
  const { decision, detail, filter } = planned;
  if (!cutsShapes(planned) || detail?.geometry === undefined) return planned;
  const meets = withinClip(intersects(detail.geometry, boxPolygon(bounds), srid), decision, detail);
  return { ...planned, filter: allOf(meets, filter) };
}

/** The part of an area within the client's own `clip`, which is in the map's CRS unless it names another. */
export function withinClientClip(area: Area, clip: string | undefined, { srid }: Extent): Area {
  if (clip === undefined) return area;
  const ewkt = clip.startsWith('SRID=') ? clip : `SRID=${srid};${clip}`;
  return intersectAreas(
    area,
    readParameter('CLIP', () => parseArea(ewkt)),
  );
}

/**
 * The `clip` that cuts to an outline, or so far inside it, for a request whose frame is `view`, x first.
 * `null` if nothing is left to draw.
 */
export function clipValue(outline: Polygons, view: View, inset?: Position): string | null {
  const polygons = inset ? moved(outline, inset) : outline;
  if (polygons.length === 0) return null;
  return printWkt({ type: 'MultiPolygon', coordinates: withPinhole(polygons, view) });
}

function moved(outline: Polygons, [x = 0, y = 0]: Position): Polygons {
  if (x === 0 || y === 0 || outline.length === 0) return outline;
  const scaled = (polygons: Polygons, by: number): Polygons =>
    polygons.map((rings) => rings.map((ring) => ring.map((position) => [xOf(position), yOf(position) * by])));
  return scaled(shrink(scaled(outline, x / y), x), y / x);
}

/**
 * An area in the map's CRS; with `near`, only the part around that box. GeoServer carries it on to the
 * layer's CRS vertex by vertex, so it is dense enough for both.
 */
export function outlineIn(srid: number, area: Area, layer: LiteralTarget, near?: Extent): Polygons {
  const { domain } = projectionOf(srid);
  const mapped = domain === world ? area : intersectAreas(area, areaFromGeoJson(boxPolygon(domain)));
  const { geometry } = areaLiteral(mapped, layer, near ?? { srid: lonLatSrid, bounds: world }) ?? {};
  if (!geometry) return [];
  const polygons = geometry.type === 'Polygon' ? [pathsOf(geometry)] : geometry.coordinates;
  return polygons.map((rings) =>
    rings.map((ring) => densify(ring, { from: lonLatSrid, to: srid }).map(({ target }) => target)),
  );
}

/**
 * GeoServer skips a `clip` that covers the view, so such a one gets a hole in the view's corner. The hole is
 * smaller than a pixel, and so thin that a stroke around it has no area, unless its joins are round.
 */
function withPinhole(polygons: Polygons, view: View): Polygons {
  const [minX, minY, maxX, maxY] = view.bounds;
  // Well above the rounding of a coordinate.
  const least = Math.max(1, ...view.bounds.map(Math.abs)) * 1e-13;
  const thickness = Math.max((maxY - minY) / view.height / 1e7, least);
  const length = Math.max((maxX - minX) / view.width / 1e3, least * 1e4);
  const [x = NaN, y = NaN] = pixelCentre(view, -0.49, -0.49);
  const [east = NaN, south = NaN] = pixelCentre(view, view.width - 0.51, view.height - 0.51);
  const hole: Position[] = [
    [x, y],
    [x + length / 2, y + thickness],
    [x + length, y],
    [x, y],
  ];
  return polygons.map((rings) =>
    new Shape([rings]).place([x, south, Math.max(east, x + length), y + thickness]) === 'inside'
      ? [...rings, hole]
      : rings,
  );
}
