import type { MultiPolygon, Polygon } from 'geojson';
import { FadingCache } from '../../util/fading-cache.js';
import { isKnownSrid, lonLatSrid } from '../crs/crs.js';
import { lonLatBoxes } from '../crs/extent.js';
import { world, worldCopies, wrapBox } from '../crs/longitude.js';
import { projectionOf } from '../crs/projection.js';
import { shifted } from '../crs/to-lon-lat.js';
import type { Area, Bounds, Extent, Polygons } from '../model.js';
import { crop } from '../shapes/crop.js';
import { boxRing, growBounds, overlapOf, pathsOf, vertexCount } from '../shapes/positions.js';
import { densePart, shapeOf } from './prepared.js';

export interface AreaLiteral {
  /** x first. */
  readonly geometry: Polygon | MultiPolygon;
  readonly srid: number;
}

export interface LiteralTarget {
  /** The layer's CRS, if it has a code. */
  readonly srid?: number;
  readonly lonLatBounds?: Bounds;
}

export interface Vicinity extends Extent {
  /** How far to reach past each side, as a share of the width or height. */
  readonly margin?: number;
}

/** Sized in vertices. */
const wholeLiterals = new FadingCache<AreaLiteral | false>(
  2_000_000,
  (literal) => 50 + (literal ? vertexCount([pathsOf(literal.geometry)]) : 0),
);

/**
 * An area as the geometry of a spatial filter on a layer, or `null` if no feature can meet it. With
 * `near`, only the part around that box: a feature that meets the area only elsewhere is not matched.
 */
export function areaLiteral(area: Area, layer: LiteralTarget, near?: Vicinity): AreaLiteral | null {
  if (near) {
    const boxes = isKnownSrid(near.srid) ? lonLatBoxes(near.bounds, near.srid, near.margin) : [world];
    return literalWithin(area, layer, boxes.map(withSlack));
  }
  const key = `${area.key} ${layer.srid} ${layer.lonLatBounds?.join()}`;
  let literal = wholeLiterals.get(key);
  if (literal === undefined) wholeLiterals.set(key, (literal = literalWithin(area, layer, [world]) ?? false));
  return literal || null;
}

/** Room for the bend of the cut edges, and rounded outwards so that they print short. */
function withSlack(box: Bounds): Bounds {
  const slack = Math.max(box[2] - box[0], box[3] - box[1], 1e-4) * 0.02;
  const [west, south, east, north] = growBounds(box, slack);
  const [down, up] = [
    (value: number) => Math.floor(value * 1e6) / 1e6,
    (value: number) => Math.ceil(value * 1e6) / 1e6,
  ];
  return [down(west), down(south), up(east), up(north)];
}

function literalWithin(area: Area, layer: LiteralTarget, near: readonly Bounds[]): AreaLiteral | null {
  const known = layer.srid !== undefined && isKnownSrid(layer.srid) ? layer.srid : undefined;
  const reach = known === undefined ? reachOfUnknown(layer) : projectionOf(known).domain;
  const boxes = withoutOverlap(near)
    .flatMap((box) => wrapBox(reach).map((part) => overlapOf(box, part)))
    .filter((box) => box !== null);

  // The layer's own CRS is exact where the area was written in it.
  if (known !== undefined && area.native?.srid === known && near[0] === world) {
    return literalOf(shapeOf(area, known).polygons, known);
  }
  // Otherwise the upstream reprojects, with the same datum shift as it uses for the layer's features.
  const bends = known !== undefined && projectionOf(known) !== projectionOf(lonLatSrid);
  const polygons = boxes.flatMap((box) =>
    bends
      ? densePart(area, box, known).map((rings) => rings.map((ring) => ring.map(({ source }) => source)))
      : plainPart(area, box),
  );
  return literalOf(bends ? polygons : inEachCopy(polygons, layer), lonLatSrid);
}

/** With no definition to go by, the layer's own surroundings are all that is sure to reproject. */
function reachOfUnknown({ lonLatBounds }: LiteralTarget): Bounds {
  return lonLatBounds ? growBounds(lonLatBounds, 5) : world;
}

function withoutOverlap(boxes: readonly Bounds[]): readonly Bounds[] {
  const [one, other] = boxes;
  return one && other && overlapOf(one, other) ? [[-180, one[1], 180, one[3]]] : boxes;
}

function plainPart(area: Area, box: Bounds): Polygons {
  const shape = shapeOf(area);
  return shape.place(box) === 'inside' ? [[boxRing(box)]] : crop(shape, box);
}

/** Data about the Pacific is often stored with longitudes from 0 to 360. */
function inEachCopy(polygons: Polygons, { lonLatBounds }: LiteralTarget): Polygons {
  const [west, , east] = lonLatBounds ?? world;
  if (west > -181 && east < 181) return polygons;
  return worldCopies(Math.max(Math.min(west, 0), -540), Math.min(Math.max(east, 0), 540)).flatMap((offset) =>
    shifted(polygons, offset),
  );
}

function literalOf(polygons: Polygons, srid: number): AreaLiteral | null {
  const [only] = polygons;
  if (!only) return null;
  return polygons.length === 1
    ? { geometry: { type: 'Polygon', coordinates: only }, srid }
    : { geometry: { type: 'MultiPolygon', coordinates: polygons }, srid };
}
