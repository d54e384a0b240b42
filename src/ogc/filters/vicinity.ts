import type { LayerDetail } from '../../catalog/model.js';
import type { Filter } from '../../filter/model.js';
import { allowedArea } from '../../geometry/areas/combine.js';
import { isKnownSrid } from '../../geometry/crs/crs.js';
import type { Extent } from '../../geometry/model.js';
import { locate } from '../../geometry/pixels/view.js';
import { growBounds, vertexCount } from '../../geometry/shapes/positions.js';
import type { Decision } from '../../policy/model.js';

/** An area of fewer vertices costs GeoServer next to nothing, and is sent whole. */
const largeAreaVertices = 500;

/**
 * A box whose part of a large area can stand in for all of it, given what the client asks for. Panning a
 * map under a country's border would otherwise send that border with every request.
 */
export function vicinityOf(asked: Filter, decision: Decision, detail: LayerDetail): Extent | undefined {
  const box = boxOf(asked, detail);
  const area = box && allowedArea(decision);
  if (!area || vertexCount(area.geometry.coordinates) < largeAreaVertices) return undefined;
  // A line or a polygon in a box on the edge may meet the area far from that box.
  const holdsPoints = detail.attributes.every(({ type, geometryType }) =>
    type === 'geometry' ? geometryType === 'Point' : true,
  );
  return holdsPoints || locate(box, area) === 'inside' ? box : undefined;
}

/** The surroundings of a box that every match must meet. GeoServer widens a box as it reprojects it. */
function boxOf(filter: Filter, detail: LayerDetail): Extent | undefined {
  if (filter.kind === 'and') return filter.operands.map((operand) => boxOf(operand, detail)).find(Boolean);
  if (filter.kind !== 'bbox' || filter.srid === undefined || !isKnownSrid(filter.srid)) return undefined;
  const { subject, bounds, srid } = filter;
  if (subject && (subject.kind !== 'attribute' || subject.name !== detail.geometry)) return undefined;
  const [width, height] = [bounds[2] - bounds[0], bounds[3] - bounds[1]];
  if (!(width > 0 && height > 0)) return undefined;
  return { srid, bounds: growBounds(bounds, Math.max(width, height) / 4) };
}
