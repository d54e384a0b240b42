import fc from 'fast-check';
import {
  around,
  boxRing,
  landmarks,
  polygonWkt,
  printPath,
  project,
  type Box,
  type Point,
} from '../worlds/ground.js';
import { anyOf, pick, record, weighted } from './choice.js';

const nudge = weighted([3, 0], [1, fc.integer({ min: -30, max: 30 }).map((step) => step / 100)]);

export const spot = fc
  .tuple(pick(...landmarks), nudge, nudge)
  .map(([[x, y], east, north]): Point => [Number((x + east).toFixed(6)), Number((y + north).toFixed(6))]);

/** Half the side of a box, in degrees: mostly as on a screen, else tiny or huge. */
const radius = weighted(
  [8, pick(1, 0.5, 2, 0.2, 0.1, 0.03)],
  [1, pick(1e-3, 1e-5, 1e-7)],
  [1.5, pick(4, 10, 40)],
);

export const box = anyOf(
  fc.tuple(spot, radius).map(([centre, across]) => around(centre, across)),
  fc.tuple(spot, pick(0.02, 0.1, 0.3)).map(([centre, across]) => around(centre, across)),
);

export interface Geometry {
  readonly type: 'Point' | 'LineString' | 'Polygon';
  readonly points: readonly Point[];
}

export const geometry = anyOf<Geometry>(
  box.map((bounds) => ({ type: 'Polygon', points: boxRing(bounds) })),
  spot.map((point) => ({ type: 'Point', points: [point] })),
  fc.tuple(spot, spot).map((points) => ({ type: 'LineString', points })),
);

export const wkt = ({ type, points }: Geometry) =>
  type === 'Polygon' ? polygonWkt(points) : `${type.toUpperCase()}${printPath(points)}`;

/** x first, in GML 2 or 3. */
export function gml({ type, points }: Geometry, isGml2: boolean): string {
  const list = type === 'Point' ? 'pos' : 'posList';
  const positions = isGml2
    ? `<gml:coordinates>${points.map((point) => point.join()).join(' ')}</gml:coordinates>`
    : `<gml:${list}>${points.flat().join(' ')}</gml:${list}>`;
  const shell = isGml2 ? 'outerBoundaryIs' : 'exterior';
  const content =
    type === 'Polygon'
      ? `<gml:${shell}><gml:LinearRing>${positions}</gml:LinearRing></gml:${shell}>`
      : positions;
  return `<gml:${type} srsName="EPSG:4326">${content}</gml:${type}>`;
}

export interface View {
  readonly srid: number;
  /** x first. */
  readonly bounds: Box;
  readonly width: number;
  readonly height: number;
}

const side = weighted([6, 49], [2, pick(101, 21)], [2, pick(1, 2, 3, 5, 8)], [0.2, 256]);
const metresPerDegree = 100_000;

/** Its centre is a place of interest. Some have long, thin pixels. */
const anyView = record({
  centre: spot,
  radius,
  stretch: weighted([10, 1], [1, pick(0.3, 0.01, 1e-4)]),
  srid: weighted([6, 4326], [2, 3857], [1, 32632]),
  width: side,
  height: weighted([5, 0], [1, side]),
  isTurned: fc.boolean(),
}).map(({ centre, radius, stretch, srid, width, height, isTurned }): View => {
  const unit = srid === 4326 ? 1 : metresPerDegree;
  const radii = [radius * unit, Math.max(radius * stretch, 1e-7) * unit];
  const [across, up] = isTurned ? radii.reverse() : radii;
  return { srid, bounds: around(project(centre, srid), across, up), width, height: height || width };
});

/** These show much: all of the field and its surroundings, or the middle of it with no edge in sight. */
const wideView = pick<View>(
  { srid: 4326, bounds: [9.6, 44.6, 12.4, 46.4], width: 141, height: 91 },
  { srid: 4326, bounds: [10.05, 45.05, 10.85, 45.95], width: 81, height: 91 },
  { srid: 3857, bounds: [1_080_000, 5_580_000, 1_380_000, 5_820_000], width: 125, height: 101 },
);

/** A few huge pixels, the middle one on a place of interest. */
const coarseView = fc.tuple(spot, pick(0.5, 1, 0.3), pick(3, 1, 5)).map(([centre, radius, side]): View => ({
  srid: 4326,
  bounds: around(centre, radius),
  width: side,
  height: side,
}));

export const view = weighted([1, wideView], [1.5, anyView], [0.3, coarseView]);
export const styledView = weighted([2, wideView], [1, anyView]);

export const northFirst = ([west, south, east, north]: Box): Box => [south, west, north, east];
