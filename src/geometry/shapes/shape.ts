import type { Position } from 'geojson';
import type { Bounds, Placement, Polygons } from '../model.js';
import { type Box, EdgeIndex } from './edge-index.js';
import { sideOf, windingOf } from './planar.js';
import { xOf, yOf } from './positions.js';

/** Valid, oriented polygons in one plane, indexed for questions that cost microseconds. */
export class Shape {
  readonly rings: Position[][];
  readonly edges: EdgeIndex;

  constructor(readonly polygons: Polygons) {
    this.rings = polygons.flat();
    this.edges = new EdgeIndex(this.rings);
  }

  /** A box that only touches the outline is on the `edge`. */
  place(bounds: Bounds): Placement {
    if (this.edges.searchBox(bounds, (a, b) => lineMeetsBox(a, b, bounds))) return 'edge';
    return this.encloses([bounds[0], bounds[1]]) ? 'inside' : 'outside';
  }

  /** The outline counts as inside. */
  covers(point: Position): boolean {
    return this.place([xOf(point), yOf(point), xOf(point), yOf(point)]) !== 'outside';
  }

  /** Either answer may come for a point on the outline. */
  encloses(point: Position): boolean {
    let winding = 0;
    this.edges.searchBox([xOf(point), yOf(point), Infinity, yOf(point)], (a, b) => {
      winding += windingOf(point, a, b);
      return false;
    });
    return winding !== 0;
  }

  /**
   * The ascending values of t at which the endless line `origin + t × step` crosses the outline.
   * It is inside from the first to the second, from the third to the fourth, and so on.
   */
  crossings(origin: Position, step: Position): Float64Array {
    const [x, y, dx, dy] = [xOf(origin), yOf(origin), xOf(step), yOf(step)];
    const side = (px: number, py: number): number => dx * (py - y) - dy * (px - x);
    const straddles = (box: Box): boolean =>
      side(dy > 0 ? box.minX : box.maxX, dx > 0 ? box.maxY : box.minY) > 0 &&
      side(dy > 0 ? box.maxX : box.minX, dx > 0 ? box.minY : box.maxY) <= 0;
    const found: number[] = [];
    this.edges.search(straddles, (a, b) => {
      const sideA = side(xOf(a), yOf(a));
      const sideB = side(xOf(b), yOf(b));
      if (sideA > 0 === sideB > 0) return false;
      const along = sideA / (sideA - sideB);
      const offX = xOf(a) + (xOf(b) - xOf(a)) * along - x;
      const offY = yOf(a) + (yOf(b) - yOf(a)) * along - y;
      found.push((offX * dx + offY * dy) / (dx * dx + dy * dy));
      return false;
    });
    return Float64Array.from(found).sort();
  }
}

function lineMeetsBox(a: Position, b: Position, [minX, minY, maxX, maxY]: Bounds): boolean {
  const rising = xOf(b) > xOf(a) === yOf(b) > yOf(a);
  const one = sideOf([minX, rising ? maxY : minY], a, b);
  const other = sideOf([maxX, rising ? minY : maxY], a, b);
  return Math.sign(one) * Math.sign(other) <= 0;
}
