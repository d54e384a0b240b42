import type { ColumnType, Value, VectorLayer } from '../../support/dataset/features.js';
import {
  districts,
  printPath,
  project,
  shapes,
  type Path,
  type Point,
  type Shape,
  type World,
} from './ground.js';

/**
 * What differs between the worlds in a layer, and so what every policy must hide of it:
 * - `rows`, `reserve`: the rows that an attribute filter, or a spatial one, leaves out
 * - `values`, `geometry`: the columns `owner`, `pin` and `ghost`, or the geometry
 * - `area`, `clip`, `border`: what lies outside the field, also of a feature that crosses its edge, or outside the district
 * - `all`: everything, down to whether the layer exists
 */
export type Secret = 'rows' | 'reserve' | 'values' | 'geometry' | 'area' | 'clip' | 'border' | 'all';

export interface TwinLayer {
  readonly id: string;
  readonly type: 'Point' | 'LineString' | 'MultiPolygon';
  readonly secrets: readonly Secret[];
  readonly store: VectorLayer['store'];
  readonly srid: number;
  /** Published in the first world alone. */
  readonly isGhost?: boolean;
  /** `owner` is NOT NULL, so GeoServer returns it unasked. */
  readonly needsOwner?: boolean;
  /** Has the second geometry `spot`. */
  readonly hasSpot?: boolean;
  readonly settings?: { advertised?: false; queryable?: false; timed?: true };
}

const types = { pts: 'Point', lines: 'LineString', polys: 'MultiPolygon' } as const;

function layer(id: string, secrets: Secret[], options: Partial<TwinLayer> = {}): TwinLayer {
  const type = types[/pts|lines|polys/.exec(id)?.[0] ?? 'polys'];
  return { id, secrets, type, store: 'postgis', srid: id.endsWith('utm') ? 32632 : 4326, ...options };
}

const inFile = { store: 'properties' } as const;

export const twinLayers: readonly TwinLayer[] = [
  layer('tw:open_pts', []),
  layer('tw:open_lines', [], inFile),
  layer('tw:namesake_pts', [], inFile),
  layer('tw:rows_pts', ['rows']),
  layer('tw:rows_polys', ['rows']),
  layer('tw:rows_lines', ['rows'], inFile),
  layer('tw:rows_pts_shp', ['rows', 'values'], { store: 'shapefile' }),
  layer('tw:rows_pts_gpkg', ['rows'], { store: 'geopackage' }),
  layer('tw:timed_pts', ['rows'], { ...inFile, settings: { timed: true } }),
  layer('tw:unlisted_pts', ['rows'], { ...inFile, settings: { advertised: false } }),
  layer('tw:reserve_pts', ['reserve']),
  layer('tw:values_polys', ['values']),
  layer('tw:values_pts', ['values'], { needsOwner: true }),
  layer('tw:values_lines', ['values'], inFile),
  layer('tw:placeless_pts', ['geometry']),
  layer('tw:area_pts', ['area']),
  layer('tw:area_polys', ['area']),
  layer('tw:area_lines_utm', ['area'], inFile),
  layer('tw:clip_polys', ['clip']),
  layer('tw:clip_polys_utm', ['clip']),
  layer('tw:clip_lines', ['clip']),
  layer('tw:clip polys.v2', ['clip'], inFile),
  layer('tw:districts', ['border']),
  layer('tw:districts_file', ['border'], inFile),
  layer('tw:mixed_polys', ['rows', 'values', 'clip'], { hasSpot: true, needsOwner: true }),
  layer('tw:denied_pts', ['all']),
  layer('tw:denied_polys', ['all'], inFile),
  layer('tw:ghost_pts', ['all'], { ...inFile, isGhost: true }),
  layer('tw:mute_pts', [], { ...inFile, settings: { queryable: false } }),
  layer('tw:quiet_pts', [], { ...inFile, settings: { queryable: false } }),
  layer('tw:inner_lines', [], inFile),
  layer('tw:inner_pts', ['rows', 'values'], inFile),
  layer('tw:inner_polys', ['clip'], inFile),
  layer('tw:inner_denied_pts', ['all'], inFile),
  layer('aux:values_pts', ['values'], inFile),
  layer('vault:rows_pts', ['all'], inFile),
  layer('phantom:open_pts', ['all'], { ...inFile, isGhost: true }),
  layer('ed:rows_pts', ['rows']),
  layer('ed:values_pts', ['values'], { needsOwner: true }),
  layer('ed:area_pts', ['area']),
  layer('ed:clip_polys', ['clip', 'rows']),
  layer('ed:districts', ['border']),
  layer('ed:dropbox_pts', ['all']),
];

export const isEdited = ({ id }: TwinLayer) => id.startsWith('ed:');

const sharedColumns: Record<string, ColumnType> = {
  name: 'String',
  zone: 'Integer',
  depth: 'Integer',
  label: 'String',
  grade: 'String',
  serial: 'Integer',
};

/** `ghost` exists in the first world alone. */
export const secretColumns = ['owner', 'pin', 'ghost'];

export function columnsOf({ secrets, settings }: TwinLayer, world: World): Record<string, ColumnType> {
  return {
    ...sharedColumns,
    ...(settings?.timed && { taken: 'Date' }),
    owner: 'String',
    pin: 'Integer',
    ...(secrets.includes('values') && world === 0 && { ghost: 'String' }),
  };
}

export interface Row {
  readonly wkt: string;
  readonly values: Record<string, Value>;
  readonly isHidden: boolean;
}

/** The rows that may be seen come first, so that they have the same ids in both worlds. */
export function rowsOf(layer: TwinLayer, world: World): Row[] {
  const has = (...secrets: Secret[]) => secrets.some((secret) => layer.secrets.includes(secret));
  const { inside, crossing, outside, among, inReserve } = has('border') ? districts : shapes[layer.type];
  const hidesOutside = has('area', 'clip', 'border');
  const shown = [
    ...inside.map((shape, at) => (has('geometry') ? (among[world][at] ?? outside[world][0]) : shape)),
    ...crossing.map((pair) => pair[has('clip') ? world : 0]),
    ...(hidesOutside || has('geometry') ? [] : outside[0]),
  ];
  const visible = has('all') ? [] : shown.map((shape, at) => ({ shape, values: visibleValues(at) }));
  const hidden = [
    ...(has('rows', 'all') ? among[world].map((shape) => ({ shape, filtered: true })) : []),
    // Some lie beyond the visible rows, where they would widen the bounds of an answer.
    ...(has('rows') && !hidesOutside ? outside[world].map((shape) => ({ shape, filtered: true })) : []),
    ...(has('reserve') ? inReserve[world].map((shape) => ({ shape, filtered: false })) : []),
    ...(hidesOutside || has('all') ? outside[world].map((shape) => ({ shape, filtered: false })) : []),
  ].map(({ shape, filtered }, at) => ({ shape, values: hiddenValues(at, world, filtered) }));

  const columns = Object.keys(columnsOf(layer, world));
  return [...visible, ...hidden].map(({ shape, values }, at) => {
    const isHidden = at >= visible.length;
    const all = { ...values, serial: at, ...secretValues(at, isHidden || has('values') ? world : 0) };
    return {
      wkt: wktOf(shape, layer),
      values: Object.fromEntries(columns.map((column) => [column, all[column]])),
      isHidden,
    };
  });
}

function visibleValues(at: number): Record<string, Value> {
  return {
    name: ['Alder', 'Brook', null, "O'Dell"][at % 4],
    zone: 1 + (at % 2),
    depth: 1 + (at % 3),
    label: String(5 + (at % 3)),
    grade: 'open',
    taken: at % 2 ? '2024-01-01T00:00:00Z' : '2024-03-01T00:00:00Z',
  };
}

/** The first world's make a computation fail, and the second's do not. */
function hiddenValues(at: number, world: World, filtered: boolean): Record<string, Value> {
  return {
    name: [`SECRET ${at}`, 'Alder'][world],
    zone: filtered ? [9, 8][world] : 1 + ((at + world) % 2),
    depth: [[0, 40, -7, 2][at % 4], 1 + 6 * at][world],
    label: ['SECRET', '6'][world],
    grade: filtered ? 'secret' : 'open',
    taken: ['2024-02-01T00:00:00Z', '2024-02-15T00:00:00Z'][world],
  };
}

function secretValues(at: number, world: World): Record<string, Value> {
  return {
    owner: [`SECRET ${9 - at}`, `${at}`][world],
    pin: [(at * 4) % 10, 7 + at][world],
    ghost: 'SECRET',
  };
}

export function wktOf(shape: Shape, { type, srid }: Pick<TwinLayer, 'type' | 'srid'>): string {
  const print = (points: Path) => printPath(points.map((point) => project(point, srid)));
  if (type === 'Point') return `POINT ${print([shape as Point])}`;
  if (type === 'LineString') return `LINESTRING ${print(shape as Path)}`;
  return `MULTIPOLYGON (${(shape as Path[][]).map((rings) => `(${rings.map(print).join(', ')})`).join(', ')})`;
}
