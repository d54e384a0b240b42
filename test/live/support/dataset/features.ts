/**
 * The invented vector data. Every layer has the columns `name`, `zone`, `tag` and `owner`:
 * `zone` is for row filters, `tag` marks the row, and `owner` is the attribute that tests hide.
 */

type Box = readonly [west: number, south: number, east: number, north: number];

/** The boxes that tests limit callers to. `a` and `b` lie apart, both within `field`. */
export const boxes = {
  everything: [9, 44, 13, 47],
  field: [10, 45, 12, 46],
  a: [10, 45.5, 11, 46],
  b: [11.25, 45, 12, 45.4],
} as const satisfies Record<string, Box>;

/** Every `tag` starts with this. */
export const rowMarkerPrefix = 'ROWMARK';
/** Every `owner` starts with this. */
export const ownerMarkerPrefix = 'HUSHMARK';

const markerOf = (prefix: string, layer: string, id: number) =>
  `${prefix}_${layer.replace(/\W/g, '_')}_${String(id).padStart(2, '0')}`;

/** The `tag` of a row: `rowMarker('demo:wells', 3)` is `ROWMARK_demo_wells_03`. */
export const rowMarker = (layer: string, id: number) => markerOf(rowMarkerPrefix, layer, id);
export const ownerMarker = (layer: string, id: number) => markerOf(ownerMarkerPrefix, layer, id);

const ring = ([w, s, e, n]: Box) => `(${w} ${s}, ${e} ${s}, ${e} ${n}, ${w} ${n}, ${w} ${s})`;
export const boxWkt = (box: Box) => `POLYGON (${ring(box)})`;
const multi = (...polygons: Box[][]) =>
  `MULTIPOLYGON (${polygons.map((rings) => `(${rings.map(ring).join(', ')})`).join(', ')})`;

export type Value = string | number | boolean | null;
export type ColumnType = 'String' | 'Integer' | 'Double' | 'Boolean' | 'Date';
type Row = readonly [wkt: string, name: string | null, zone: number | null, ...extra: Value[]];

export interface VectorLayer {
  /** `workspace:name` */
  readonly id: string;
  readonly store: 'properties' | 'shapefile' | 'geopackage' | 'postgis';
  readonly srid: number;
  readonly geometry: { readonly name: string; readonly type: string };
  readonly columns: Readonly<Record<string, ColumnType>>;
  /** NOT NULL columns. */
  readonly mandatory: readonly string[];
  /** Row `n` has the feature id `<name>.<n>`, from 1. */
  readonly rows: readonly { readonly wkt: string; readonly values: Readonly<Record<string, Value>> }[];
}

interface Options extends Partial<Pick<VectorLayer, 'store' | 'srid' | 'mandatory'>> {
  readonly extra?: Readonly<Record<string, ColumnType>>;
}

function layer(id: string, type: string, rows: readonly Row[], options: Options = {}): VectorLayer {
  const { store = 'properties', srid = 4326, mandatory = [], extra = {} } = options;
  return {
    id,
    store,
    srid,
    mandatory,
    geometry: { name: store === 'shapefile' ? 'the_geom' : 'geom', type },
    columns: { name: 'String', zone: 'Integer', tag: 'String', owner: 'String', ...extra },
    rows: rows.map(([wkt, name, zone, ...values], index) => ({
      wkt,
      values: {
        name,
        zone,
        tag: rowMarker(id, index + 1),
        owner: ownerMarker(id, index + 1),
        ...Object.fromEntries(Object.keys(extra).map((column, at) => [column, values[at] ?? null])),
      },
    })),
  };
}

// prettier-ignore
const parcels: Row[] = [
  [multi([[10.1, 45.6, 10.4, 45.9]]), 'Alder Meadow', 1, 'farm', 120.5, true], // in a
  [multi([[10.5, 45.55, 10.9, 45.95], [10.6, 45.65, 10.8, 45.85]]), 'Ring Orchard', 2, 'orchard', 80, false], // in a, with a hole
  [multi([[10.7, 45.3, 11.1, 45.53]]), 'Città Vecchia', 1, 'urban', 950.25, true], // across a, in field
  [multi([[11.4, 45.1, 11.7, 45.3]]), "O'Brien & <Sons>", 2, 'farm', null, null], // in b
  [multi([[11.8, 45.15, 12.3, 45.35]]), 'East Marsh', 3, 'wetland', 15, false], // across b and field
  [multi([[9.7, 45.7, 10.05, 46.2]]), 'Corner Wood', 1, 'forest', 300, true], // across a and field
  [multi([[11.2, 45.6, 11.5, 45.9]], [[12.2, 45.6, 12.5, 45.9]]), 'Twin Pastures', 2, 'farm', 64, true], // one part in field
  [multi([[10.1, 45.1, 10.5, 45.4]]), null, null, null, 7.5, false], // in field alone
  [multi([[9.3, 44.3, 9.8, 44.8]]), 'Far Heath', 3, 'forest', 42, false], // outside
  [multi([[11, 46.3, 11.6, 46.7]]), '北の畑', 1, 'farm', 210, true], // outside
];

const roads: Row[] = [
  ['LINESTRING (10.1 45.58, 10.45 45.75, 10.9 45.98)', 'Mill Lane', 1, 1], // in a
  ['LINESTRING (9.5 45.25, 11 45.2, 12.5 45.25)', 'Long Road', 2, 4], // across field and b
  ['LINESTRING (10.45 44.6, 10.55 45.45, 10.45 46.4)', 'Hauptstraße', 1, 2], // across field and a
  ['LINESTRING (11.7 45.7, 11.8 46.3, 11.9 45.7)', 'Hairpin', 3, null], // leaves field and returns
  ['LINESTRING (12.2 44.3, 12.8 44.8)', 'Coast Track', 2, 1], // outside
];

const wells: Row[] = [
  ['POINT (10.25 45.75)', 'Abbey Well', 1, 12.5], // in a
  ['POINT (10.75 45.6)', 'Brook Well', 2, 30], // in a
  ['POINT (11.5 45.2)', 'Château Well', 1, 8.25], // in b
  ['POINT (11.9 45.1)', 'Dell Well', 2, null], // in b
  ['POINT (11.4 45.75)', 'Elm Well', 1, 55], // in field alone
  ['POINT (10.3 45.25)', 'Fern Well', 3, 21], // in field alone
  ['POINT (9.5 44.5)', 'Gorse Well', 1, 90], // outside
  ['POINT (12.5 46.5)', 'Hill Well', 2, 140], // outside
];

const utmFields: Row[] = [
  [boxWkt([590_000, 5_055_000, 615_000, 5_080_000]), 'Upper Field', 1], // in a
  [boxWkt([640_000, 5_020_000, 670_000, 5_060_000]), 'Middle Field', 2], // across a, in field
  [boxWkt([715_000, 4_995_000, 755_000, 5_015_000]), 'Edge Field', 1], // across b and field
  [boxWkt([520_000, 4_910_000, 550_000, 4_940_000]), 'Outer Field', 2], // outside
];

const plots: Row[] = [
  [boxWkt([10.2, 45.6, 10.5, 45.8]), 'North Plot', 1, 'P-1'], // in a
  [boxWkt([11.4, 45.1, 11.6, 45.3]), null, 2, 'P-2'], // in b
  [boxWkt([11.8, 45.6, 12.2, 45.8]), 'Edge Plot', 1, 'P-3'], // across field
  [boxWkt([9.2, 44.2, 9.6, 44.6]), 'Outer Plot', 2, 'P-4'], // outside
];

const readings: Row[] = [
  ['POINT (10.3 45.8)', 'January low', 1, '2024-01-01T00:00:00Z', 100],
  ['POINT (10.7 45.7)', 'January high', 2, '2024-01-01T00:00:00Z', 200],
  ['POINT (11.5 45.2)', 'February low', 1, '2024-02-01T00:00:00Z', 100],
  ['POINT (10.5 45.6)', 'February high', 1, '2024-02-01T00:00:00Z', 200],
  ['POINT (12.5 46.5)', 'February far', 2, '2024-02-01T00:00:00Z', 100],
];

/** One point in `a`, one in `b` and one outside, moved east so that layers do not cover each other. */
const threePoints = (shift: number): Row[] => [
  [`POINT (${(10.1 + shift).toFixed(2)} 45.9)`, 'First', 1],
  [`POINT (${(11.3 + shift).toFixed(2)} 45.05)`, 'Second', 2],
  [`POINT (${(9.2 + shift).toFixed(2)} 46.5)`, 'Third', 1],
];

type Position = readonly [x: number, y: number];

/** A corner of a 3 × 3 grid of cells some 500 m wide, moved off it so that no border is straight or round. */
function cornerOf(column: number, row: number, srid: number): Position {
  const [x, y] = [column + ((column * 3 + row * 5) % 7) / 23, row + ((column * 5 + row * 2) % 7) / 29];
  return srid === 4326 ? [10.6 + x / 157, 45.7 + y / 223] : [625_000 + x * 499.7, 5_062_000 + y * 499.3];
}

/** The outline of district `n`, from 1 in the south-west to 9 in the north-east. District 5 borders on all others. */
export function districtRing(n: number, srid = 4326): Position[] {
  const [column, row] = [(n - 1) % 3, Math.floor((n - 1) / 3)];
  return [0, 1, 2, 3, 0].map((at) => cornerOf(column + (at >> 1), row + ((at ^ (at >> 1)) & 1), srid));
}

const path = (positions: readonly Position[]) => `(${positions.map((one) => one.join(' ')).join(', ')})`;

const districts = (srid: number): Row[] =>
  Array.from({ length: 9 }, (_, at) => [
    `POLYGON (${path(districtRing(at + 1, srid))})`,
    `District ${at + 1}`,
    1 + (at % 3),
  ]);

/** Lines about district 5: its whole border, one through it, and four from outside that end on its border. */
function lanes(srid: number): Row[] {
  const ring = districtRing(5, srid);
  const between = (a: Position, b: Position): Position => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  const spurs = [4, 8, 6, 2].map((neighbour, side): Row => {
    const outside = districtRing(neighbour, srid);
    const ends = [between(outside[0], outside[2]), between(ring[side], ring[side + 1])];
    return [`LINESTRING ${path(ends)}`, `Spur ${side + 1}`, 3];
  });
  return [
    [`LINESTRING ${path(ring)}`, 'Ring Lane', 1],
    [`LINESTRING ${path([cornerOf(0, 0, srid), cornerOf(3, 3, srid)])}`, 'Cross Lane', 2],
    ...spurs,
  ];
}

const depth = { depth: 'Double' } as const;
const code = { code: 'String' } as const;

export const vectorLayers: readonly VectorLayer[] = [
  layer('demo:parcels', 'MultiPolygon', parcels, {
    extra: { landuse: 'String', price: 'Double', irrigated: 'Boolean' },
  }),
  layer('demo:roads', 'LineString', roads, { extra: { lanes: 'Integer' } }),
  layer('demo:wells', 'Point', wells, { store: 'shapefile', extra: depth }),
  layer('demo:fields_utm', 'Polygon', utmFields, { srid: 32632 }),
  layer('demo:permits', 'Polygon', plots, { store: 'postgis', extra: code, mandatory: ['owner', 'code'] }),
  layer('demo:readings', 'Point', readings, { extra: { taken: 'Date', height: 'Double' } }),
  ...['unlisted', 'pipes', 'valves', 'trees', 'benches', 'ruins'].map((name, index) =>
    layer(`demo:${name}`, 'Point', threePoints(index / 10)),
  ),
  layer('other:wells', 'Point', threePoints(0.6)),
  layer('other:lakes', 'Polygon', plots),
  layer(
    'intl:реки',
    'LineString',
    roads.map(([wkt, name, zone], index) => [wkt, name, zone, `Река ${index + 1}`, index * 1.5]),
    { extra: { название: 'String', 'flow.rate': 'Double' } },
  ),
  layer('intl:sites.v2', 'Point', threePoints(0.05)),
  layer('intl:old town', 'Polygon', plots, { extra: { 'plot code': 'String' } }),
  layer('edit:wells', 'Point', wells, { store: 'shapefile', extra: depth }),
  layer('edit:roads', 'LineString', roads, { extra: { lanes: 'Integer' } }),
  layer('edit:plots', 'Polygon', plots, { store: 'postgis', extra: code, mandatory: ['code'] }),
  layer('edit:springs', 'Point', wells, { store: 'postgis', extra: depth }),
  layer('edit:fields_utm', 'Polygon', utmFields, { store: 'postgis', srid: 32632 }),
  layer('edit:districts', 'Polygon', districts(4326), { store: 'postgis' }),
  layer('edit:districts_shp', 'MultiPolygon', districts(4326), { store: 'shapefile' }),
  layer('edit:districts_utm', 'Polygon', districts(32632), { srid: 32632 }),
  layer('edit:lanes', 'LineString', lanes(4326)),
  layer('edit:lanes_utm', 'LineString', lanes(32632), { store: 'postgis', srid: 32632 }),
];
