import type { Position } from 'geojson';
import type { Bounds } from '../model.js';
import { xOf, yOf } from './positions.js';

export interface Box {
  minX: number;
  minY: number;
  maxX: number;
  maxY: number;
}

/** Gets an edge's ends, the number of its path and its place in that path. True ends the search. */
export type EdgeVisitor = (a: Position, b: Position, path: number, edge: number) => boolean;

interface Node extends Box {
  /** Absent in a leaf, which holds the edges `first` to `end` (exclusive) of a path. */
  readonly children: readonly Node[] | undefined;
  readonly path: number;
  readonly first: number;
  readonly end: number;
}

const fanOut = 8;

/**
 * A tree of boxes over the edges of some paths. Neighbours along a path are neighbours on the ground,
 * so it is built in one pass with no sorting, and a search visits edges in path order.
 */
export class EdgeIndex {
  private readonly root: Node;

  constructor(private readonly paths: readonly (readonly Position[])[]) {
    let level = paths.flatMap(leavesOf);
    while (level.length > fanOut) {
      const below = level;
      level = Array.from({ length: Math.ceil(below.length / fanOut) }, (_, at) =>
        parentOf(below.slice(at * fanOut, (at + 1) * fanOut)),
      );
    }
    this.root = parentOf(level);
  }

  /** Visits at least the edges whose boxes are `wanted`. Says whether a visit ended the search. */
  search(wanted: (box: Box) => boolean, visit: EdgeVisitor, node = this.root): boolean {
    if (!wanted(node)) return false;
    if (node.children) {
      for (const child of node.children) if (this.search(wanted, visit, child)) return true;
      return false;
    }
    const path = this.paths[node.path] ?? [];
    for (let edge = node.first; edge < node.end; edge += 1) {
      if (visit(path[edge] ?? [], path[edge + 1] ?? [], node.path, edge)) return true;
    }
    return false;
  }

  /** Visits the edges whose boxes meet `bounds`. */
  searchBox([minX, minY, maxX, maxY]: Bounds, visit: EdgeVisitor): boolean {
    return this.search(
      (box) => box.minX <= maxX && box.maxX >= minX && box.minY <= maxY && box.maxY >= minY,
      (a, b, path, edge) =>
        (xOf(a) <= maxX || xOf(b) <= maxX) &&
        (xOf(a) >= minX || xOf(b) >= minX) &&
        (yOf(a) <= maxY || yOf(b) <= maxY) &&
        (yOf(a) >= minY || yOf(b) >= minY) &&
        visit(a, b, path, edge),
    );
  }
}

function leavesOf(positions: readonly Position[], path: number): Node[] {
  const leaves: Node[] = [];
  for (let first = 0; first < positions.length - 1; first += fanOut) {
    const end = Math.min(first + fanOut, positions.length - 1);
    const leaf = emptyNode(undefined, path, first, end);
    for (let at = first; at <= end; at += 1) {
      const position = positions[at] ?? [];
      include(leaf, xOf(position), yOf(position));
    }
    leaves.push(leaf);
  }
  return leaves;
}

function parentOf(children: readonly Node[]): Node {
  const parent = emptyNode(children, 0, 0, 0);
  for (const child of children) {
    include(parent, child.minX, child.minY);
    include(parent, child.maxX, child.maxY);
  }
  return parent;
}

function emptyNode(children: Node['children'], path: number, first: number, end: number): Node {
  return { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity, children, path, first, end };
}

function include(box: Box, x: number, y: number): void {
  if (x < box.minX) box.minX = x;
  if (x > box.maxX) box.maxX = x;
  if (y < box.minY) box.minY = y;
  if (y > box.maxY) box.maxY = y;
}
