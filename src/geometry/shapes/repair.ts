import type { Position } from 'geojson';
import type { Polygons } from '../model.js';
import { facesOf, polygonsIn, polygonsToJts, positionsOf } from './jts.js';
import { overlayPolygons } from './overlay.js';
import { boundsOfEdge, orient, sideOf, signedArea, windingOf } from './planar.js';
import { samePlace, xOf, yOf } from './positions.js';
import { Shape } from './shape.js';

/**
 * Valid, oriented polygons for any closed rings. A shell that crosses itself keeps what it encloses an
 * odd number of times (both wings of a bow-tie), a hole takes away all that it encloses, and polygons
 * that overlap are united. So a repair never adds ground that was not drawn.
 */
export function makeValid(polygons: Polygons): Polygons {
  const tidy = polygons
    .map((rings) => rings.map(withoutRepeats))
    .filter(([shell]) => shell !== undefined && shell.length >= 4)
    .map((rings) => orient(rings.filter((ring) => ring.length >= 4)));
  if (isPlainlyValid(new Shape(tidy)) || polygonsToJts(tidy).isValid()) return tidy;
  return uniteAll(tidy.map(repairPolygon));
}

/** Unites in halves, so that no polygon is worked on more than log n times. */
export function uniteAll(parts: readonly Polygons[]): Polygons {
  if (parts.length <= 1) return parts[0] ?? [];
  const half = Math.ceil(parts.length / 2);
  return overlayPolygons('union', uniteAll(parts.slice(0, half)), uniteAll(parts.slice(half)));
}

function withoutRepeats(ring: Position[]): Position[] {
  return ring.filter((position, at) => at === 0 || !samePlace(position, ring[at - 1] ?? []));
}

function repairPolygon([shell = [], ...holes]: Position[][]): Polygons {
  const drawn = new Shape([[shell]]);
  const oddFaces = facesOf(shell).filter((face) => {
    const [point = []] = positionsOf(face.getInteriorPoint());
    return drawn.crossings(point, [1, 0]).filter((along) => along > 0).length % 2 === 1;
  });
  const filled = uniteAll(oddFaces.map(polygonsIn));
  if (holes.length === 0) return filled;
  return overlayPolygons('difference', filled, uniteAll(holes.flatMap(facesOf).map(polygonsIn)));
}

/** The usual case, settled far faster than jsts can: no two edges meet, and the rings nest properly. */
function isPlainlyValid(shape: Shape): boolean {
  let shellNumber = 0;
  for (const polygon of shape.polygons) {
    const first = shellNumber;
    const sound = polygon.every(
      (ring, at) =>
        signedArea(ring) !== 0 && !meetsAnEdge(shape, first + at) && nests(shape, first + at, first),
    );
    if (!sound) return false;
    shellNumber += polygon.length;
  }
  return true;
}

function meetsAnEdge(shape: Shape, ringNumber: number): boolean {
  const ring = shape.rings[ringNumber] ?? [];
  const last = ring.length - 2;
  for (let own = 0; own <= last; own += 1) {
    const [a, b] = [ring[own] ?? [], ring[own + 1] ?? []];
    const met = shape.edges.searchBox(
      boundsOfEdge(a, b),
      (c, d, path, edge) =>
        (path === ringNumber ? edge > own + 1 && edge - own !== last : path > ringNumber) &&
        Math.sign(sideOf(c, a, b)) * Math.sign(sideOf(d, a, b)) <= 0 &&
        Math.sign(sideOf(a, c, d)) * Math.sign(sideOf(b, c, d)) <= 0,
    );
    if (met) return true;
  }
  return false;
}

/** A shell must stand on empty ground, and a hole on the ground of its own shell. */
function nests(shape: Shape, ringNumber: number, shellNumber: number): boolean {
  const point = shape.rings[ringNumber]?.[0] ?? [];
  let [byShell, byOthers] = [0, 0];
  shape.edges.searchBox([xOf(point), yOf(point), Infinity, yOf(point)], (a, b, path) => {
    if (path === ringNumber) return false;
    if (path === shellNumber) byShell += windingOf(point, a, b);
    else byOthers += windingOf(point, a, b);
    return false;
  });
  return byOthers === 0 && (ringNumber === shellNumber || byShell === 1);
}
