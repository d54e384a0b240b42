import proj4 from 'proj4';

// Places and shapes, in longitude and latitude.

/** The two worlds. Whatever differs between them is a pair, and a world is an index into it. */
export const worlds = [0, 1] as const;
export type World = (typeof worlds)[number];

export type Point = readonly [number, number];
export type Path = readonly Point[];
export type Box = readonly [west: number, south: number, east: number, north: number];

export const path = (text: string): Path =>
  text.split(',').map((pair) => pair.trim().split(' ').map(Number) as unknown as Point);
export const ring = (text: string): Path => [...path(text), path(text)[0]];
export const boxRing = ([w, s, e, n]: Box) => ring(`${w} ${s}, ${e} ${s}, ${e} ${n}, ${w} ${n}`);

export const printPath = (points: Path) => `(${points.map((point) => point.join(' ')).join(', ')})`;
export const polygonWkt = (...rings: Path[]) => `POLYGON(${rings.map(printPath).join(', ')})`;

const definitions = { 32632: '+proj=utm +zone=32 +datum=WGS84', 3857: 'EPSG:3857' };

export function project([x, y]: Point, srid: number): Point {
  if (srid === 4326) return [x, y];
  const [east, north] = proj4(definitions[srid], [x, y]);
  return [Math.round(east), Math.round(north)];
}

export const everything: Box = [9, 44, 13, 47];

/** The usual area: it has a slanted edge and a hole. */
export const field = [ring('10 45, 12 45, 12 45.7, 11.5 46, 10 46'), boxRing([10.9, 45.4, 11.2, 45.6])];
/** Where the data would lie if its axes were swapped. It holds nothing, so an area may include it. */
export const mirror: Box = [44, 9, 47, 13];
/** A few cells of a raster. */
export const plot: Box = [10.42, 45.7, 10.54, 45.82];
/** What a spatial read filter hides. */
export const reserve: Box = [11.3, 45.45, 11.6, 45.65];

/** A district's corners, with all their digits. Its rule has them rounded, as an export would. */
export const district = ring(
  '10.30000044 45.19999957, 11.40000046 45.14999956, 11.69999954 45.60000043, 11.00000045 45.90000044, 10.19999955 45.70000046',
);
export const districtAsDrawn = district.map((point) => point.map((n) => Number(n.toFixed(6)))) as Point[];

/** A point, a line, or the rings of each part of a polygon. */
export type Shape = Point | Path | readonly (readonly Path[])[];

export interface Shapes {
  readonly inside: readonly Shape[];
  /** The worlds agree up to the first vertex outside the field. */
  readonly crossing: readonly (readonly [Shape, Shape])[];
  readonly outside: readonly [readonly Shape[], readonly Shape[]];
  /** For the rows that a filter hides: in the field, among the visible ones. */
  readonly among: readonly [readonly Shape[], readonly Shape[]];
  readonly inReserve: readonly [readonly Shape[], readonly Shape[]];
}

const square = (centre: Point) => [[boxRing(around(centre, 0.08))]];
const stroke = ([x, y]: Point) => path(`${x} ${y}, ${near(x + 0.07)} ${near(y + 0.05)}`);
const near = (value: number) => Number(value.toFixed(7));
export const around = ([x, y]: Point, across: number, up = across): Box => [
  near(x - across),
  near(y - up),
  near(x + across),
  near(y + up),
];

const spots = {
  inside: path('10.3 45.2, 10.48 45.76, 11.5 45.2, 11.1 45.85'),
  outside: [path('12.1 45.5, 9.5 44.5, 11.02 45.5, 10.8 46.1'), path('9.88 45.4, 12.5 46.5, 11.9 45.92')],
  among: [path('10.3 45.2, 10.6 45.4, 11.8 45.5'), path('11.5 45.2, 10.2 45.85')],
  inReserve: [path('11.4 45.55, 11.5 45.5'), path('11.45 45.56')],
};

function shapesAt(shapeAt: (spot: Point) => Shape, crossing: Shapes['crossing']): Shapes {
  const both = ([one, other]: Path[]) => [one.map(shapeAt), other.map(shapeAt)] as const;
  return {
    inside: spots.inside.map(shapeAt),
    crossing,
    outside: both(spots.outside),
    among: both(spots.among),
    inReserve: both(spots.inReserve),
  };
}

const forked = (shared: string, ...tails: string[]) => tails.map((tail) => `${shared}, ${tail}`);
const polygons = (texts: string[]) => texts.map((text) => [[ring(text)]]) as unknown as [Shape, Shape];
const overHole = boxRing([10.8, 45.3, 11.25, 45.7]);
const homePart = [boxRing([10.05, 45.35, 10.2, 45.5])];

export const shapes: Record<string, Shapes> = {
  Point: shapesAt((spot) => spot, []),
  LineString: shapesAt(stroke, [
    forked('11.2 45.1, 12.05 45.15', '12.6 45.6, 12.1 45.62', '12.1 44.5').map(path) as [Path, Path],
    forked('10.5 45.5, 10.45 46.03', '9.6 46.1', '10.9 46.06, 11.2 46.6').map(path) as [Path, Path],
  ]),
  MultiPolygon: shapesAt(square, [
    polygons(
      forked(
        '12.05 45.05, 11.7 45.05, 11.7 45.35, 12.05 45.35',
        '12.6 45.6, 12.7 45',
        '12.15 45.2, 12.1 44.6',
      ),
    ),
    polygons(forked('10.2 46.02, 10.2 45.55, 10.7 45.55, 10.7 46.02', '10.6 46.4, 10.3 46.1', '10.3 46.06')),
    [[[overHole, boxRing([10.95, 45.45, 11.05, 45.55])]], [[overHole]]],
    [
      [homePart, [boxRing([9.7, 45.6, 9.95, 45.9])]],
      [homePart, [boxRing([9.3, 45, 9.5, 45.2])]],
    ],
  ]),
};

/** The district itself, and a neighbour on each of its sides. One world has fewer, and they reach less far. */
export const districts: Shapes = {
  inside: [[[district]]],
  crossing: [],
  outside: [neighbours(1.6, 5), neighbours(1.2, 3)],
  among: [[], []],
  inReserve: [[], []],
};

function neighbours(reach: number, count: number): Shape[] {
  const outwards = ([x, y]: Point): Point => [
    near(10.9 + (x - 10.9) * reach),
    near(45.5 + (y - 45.5) * reach),
  ];
  return district.slice(0, count).map((from, at) => {
    const to = district[at + 1];
    return [[[to, from, outwards(from), outwards(to), to]]];
  });
}

/** Where requests look and click: at features of either world, their cut-off parts, and the edges of areas. */
export const landmarks: Path = [
  ...spots.inside,
  // In the plot.
  ...path('10.48 45.76, 10.45 45.73, 10.52 45.8'),
  ...[spots.among, spots.among, spots.outside, spots.inReserve].flat(2),
  ...path('11.98 45.2, 10.45 45.98, 10.46 45.9, 10.85 45.5, 10.02 45.45, 11.75 45.85, 11.95 45.14'),
  ...path('12.45 45.35, 10.55 46.25, 9.8 45.75, 12.1 44.8'),
  ...districtAsDrawn.slice(1),
];
