import type { Geometry } from 'geojson';
import { boxPolygon } from '../../geometry/shapes/positions.js';
import { at, extent, line, loop, point, polygon, reachOf, scatter, trace, type Place } from './shapes.js';

export type Values = Readonly<Record<string, string | number>>;
export type Row = readonly [Geometry, Values];

const bands = { shallows: 1.09, beach: 1, lowland: 0.97, hills: 0.4, highland: 0.26, summit: 0.11 };

export const terrain: readonly Row[] = [
  [boxPolygon(extent), { band: 'sea' }],
  ...Object.entries(bands).map(([band, reach]): Row => [loop(180, (turn) => at(turn, reach)), { band }]),
];

const townPlaces = [
  ['Eastport', 0.02, 4200],
  ['Northwick', 0.27, 1850],
  ['Gull Bay', 0.45, 920],
  ['Saltmarsh', 0.62, 2600],
  ['Southhaven', 0.82, 3100],
] as const;

export const towns = townPlaces.map(([name, turn, population]): Row => [
  point(at(turn, 0.9)),
  { label: name, population },
]);

export const roads: readonly Row[] = [
  ...townPlaces.map(([name, turn], index): Row => {
    const end = townPlaces[index + 1]?.[1] ?? 1 + townPlaces[0][1];
    return [
      line(trace(40, (share) => at(turn + share * (end - turn), 0.9))),
      { label: `${name} Road`, kind: 'main' },
    ];
  }),
  ...townPlaces.map(([name, turn]): Row => {
    const path = trace(30, (share) => at(turn + 0.02 * Math.sin(share * 9), 0.9 * (1 - share)));
    return [line(path), { label: `${name} Track`, kind: 'track' }];
  }),
];

const cell = 0.105;
const uses = ['field', 'field', 'orchard', 'vineyard', 'pasture', 'forest'];

function corner(column: number, row: number): Place {
  return [
    (column + 0.45 * scatter(column, row)) * cell,
    (row + 0.45 * scatter(row, column + 50)) * cell * 1.2,
  ];
}

function parcelAt(column: number, row: number): Row[] {
  const corners = [
    corner(column, row),
    corner(column + 1, row),
    corner(column + 1, row + 1),
    corner(column, row + 1),
  ];
  if (corners.some((place) => reachOf(place) < 0.36 || reachOf(place) > 0.93)) return [];
  const [x, y] = corner(column + 0.5, row + 0.5);
  const toTown = Math.min(
    ...townPlaces.map(([, turn]) => Math.hypot(x - at(turn, 0.9)[0], y - at(turn, 0.9)[1])),
  );
  const luck = scatter(column + 7, row + 3);
  const values = {
    landuse: toTown < 0.23 ? 'housing' : (uses[Math.floor(luck * uses.length)] ?? 'field'),
    owner: `Holding ${1 + Math.floor(scatter(row, column) * 40)}`,
    price: Math.round(40 / (toTown + 0.05) + luck * 30) * 1000,
  };
  return [[polygon(corners), values]];
}

const gridLines = Array.from({ length: 28 }, (_, index) => index - 14);
export const parcels = gridLines.flatMap((row) => gridLines.flatMap((column) => parcelAt(column, row)));

export const wells = Array.from({ length: 24 }, (_, index): Row => {
  const place = at((index + scatter(index, 1)) / 24, 0.45 + 0.35 * scatter(index, 2));
  return [point(place), { label: `Well ${index + 1}`, depth: Math.round(10 + 80 * scatter(index, 3)) }];
});

export const cables = [townPlaces[0], townPlaces[3]].map(([name, turn]): Row => {
  const path = trace(20, (share) => at(turn + 0.04 * share * share, 0.9 + 0.34 * share));
  return [line(path), { label: `${name} link`, kilovolts: 150 }];
});

export const northDistrict = polygon([
  [-1.45, 0.35],
  [-0.4, 0.05],
  [0.35, 0.15],
  [1.45, 0.55],
  [1.2, 1.35],
  [-1.2, 1.35],
]);
export const natureReserve = loop(48, (turn) => [
  -0.58 + 0.29 * Math.cos(2 * Math.PI * turn),
  -0.52 + 0.37 * Math.sin(2 * Math.PI * turn),
]);

export const districts: readonly Row[] = [
  [northDistrict, { label: 'North district' }],
  [natureReserve, { label: 'Nature reserve' }],
];
