import { LRUCache } from 'lru-cache';
import type { LayerDetail } from '../../../catalog/model.js';
import { allOf } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { areaLiteral } from '../../../geometry/areas/literal.js';
import type { Area, Bounds, Extent, Placement, View } from '../../../geometry/model.js';
import { grown, locate } from '../../../geometry/pixels/view.js';
import { growBounds, pathsOf, vertexCount } from '../../../geometry/shapes/positions.js';
import { remember } from '../../../util/maps.js';
import { areaRowsOf } from '../../filters/read-filter.js';
import type { Frame, PlannedLayer, UpstreamParams } from '../model.js';
import { optionOf } from '../params/options.js';

/** What a map shows, and what can leave a mark on it. */
export interface Surroundings {
  /** Upright, and so larger than the view if that is rotated. */
  readonly shown: View;
  /** With a margin for the symbols of features that lie just outside. */
  readonly near: Extent;
  /** A cell of a coarse grid that holds `near`, so that neighbouring views share what is worked out for it. */
  readonly cell: Extent;
  /** The width of the margin in `near`, in pixels. */
  readonly buffer: number;
  /** How many times larger than usual the symbols are drawn. */
  readonly magnified: number;
}

export interface Placed {
  readonly placement: Placement;
  /** With the area in its filter. */
  readonly planned: PlannedLayer;
}

/** The farthest that a symbol is taken to lie from its feature. */
export const symbolPixels = 128;
const standardDpi = 90;

export function surroundingsOf(
  view: View,
  { angle, buffer = 0 }: Frame,
  options: Readonly<UpstreamParams>,
): Surroundings {
  const shown = angle === 0 ? view : uprightAround(view);
  const dpi = Number(optionOf(options.FORMAT_OPTIONS, 'dpi')) || standardDpi;
  const magnified = Math.max(dpi / standardDpi, 1);
  const margin = Math.max(buffer, Math.ceil(symbolPixels * Math.min(magnified, 20)));
  const near = grown(shown, [margin, margin]);
  return {
    shown,
    near,
    cell: { srid: view.srid, bounds: cellAround(near.bounds) },
    buffer: margin,
    magnified,
  };
}

/** The view at the same scale that holds it at any angle. */
export function uprightAround(view: View): View {
  const diagonal = Math.hypot(view.width, view.height);
  const [x, y] = [Math.ceil((diagonal - view.width) / 2), Math.ceil((diagonal - view.height) / 2)];
  return {
    ...grown(view, [x, y]),
    width: view.width + 2 * x,
    height: view.height + 2 * y,
  };
}

function cellAround([minX, minY, maxX, maxY]: Bounds): Bounds {
  const size = 2 ** Math.ceil(Math.log2(Math.max(maxX - minX, maxY - minY)));
  return [
    Math.floor(minX / size) * size,
    Math.floor(minY / size) * size,
    Math.ceil(maxX / size) * size,
    Math.ceil(maxY / size) * size,
  ];
}

/** GeoServer goes through the whole of a `clip` for each feature. */
const clipVertices = 5000;

/** The most ground around a cell in which an area's outline is short enough to cut by; `undefined` for all. */
export function widestCell(area: Area, cell: Extent): Extent | undefined {
  if (vertexCount(area.geometry.coordinates) <= clipVertices) return undefined;
  let widest = cell;
  for (let step = 0; step < 20; step++) {
    const { srid, bounds } = widest;
    const wider = { srid, bounds: cellAround(growBounds(bounds, (bounds[2] - bounds[0]) / 4)) };
    const part = areaLiteral(area, {}, wider);
    if (part && vertexCount([pathsOf(part.geometry)]) > clipVertices) break;
    widest = wider;
  }
  return widest;
}

/**
 * Says where a view lies, and narrows the layer to the features in the area. A view inside the area
 * needs that too, or a wide symbol would show a feature that lies outside.
 */
export function place(planned: PlannedLayer, area: Area, { shown, near, cell }: Surroundings): Placed {
  const inner = innerFilter(planned, area, cell);
  if (inner) return { placement: 'inside', planned: { ...planned, filter: inner.filter } };
  const placement = locate(shown, area);
  return { placement, planned: placement === 'outside' ? planned : narrowed(planned, near) };
}

/** Adds the layer's area to its filter: the part near some box, or else all of it. It comes first, to keep the rest from hidden rows. */
export function narrowed(planned: PlannedLayer, near?: Extent): PlannedLayer {
  const spatial = planned.area && spatialFilter(planned, near);
  return spatial ? { ...planned, filter: allOf(spatial, planned.filter) } : planned;
}

function spatialFilter({ decision, detail }: PlannedLayer, near: Extent | undefined): Filter | undefined {
  return detail?.type === 'vector' ? areaRowsOf(decision, detail, near) : undefined;
}

interface Cell {
  readonly inside: boolean;
  readonly spatial?: Filter;
  /** The last combination, kept so that the same tree is printed only once. */
  last?: { readonly own: Filter | undefined; readonly filter: Filter | undefined };
}

const cells = new LRUCache<string, Cell>({ max: 20_000 });
const layerKeys = new WeakMap<LayerDetail, number>();
let layersSeen = 0;

/** The hot path: in a cell that lies wholly inside the area, the filter holds the cell and not the area. */
function innerFilter(planned: PlannedLayer, area: Area, extent: Extent): Cell['last'] {
  const { detail, filter: own, decision } = planned;
  if (!detail) return undefined;
  const layerKey = remember(layerKeys, detail, () => ++layersSeen);
  const key = `${decision.area?.key} ${decision.clipArea?.key} ${layerKey} ${extent.srid} ${extent.bounds.join()}`;
  let cell = cells.get(key);
  if (!cell) {
    const inside = locate(extent, area) === 'inside';
    cells.set(key, (cell = { inside, spatial: inside ? spatialFilter(planned, extent) : undefined }));
  }
  if (!cell.inside) return undefined;
  if (!cell.last || cell.last.own !== own) {
    cell.last = { own, filter: cell.spatial ? allOf(cell.spatial, own) : own };
  }
  return cell.last;
}
