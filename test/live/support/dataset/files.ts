import type { ColumnType, Value, VectorLayer } from './features.js';
import { geoPackage } from './geopackage.js';

/** The files of a layer in a file store, by extension. */
export function filesOf(layer: VectorLayer): Record<string, Buffer> {
  if (layer.store === 'geopackage') return { gpkg: geoPackage(layer, wgs84) };
  return layer.store === 'shapefile' ? shapefile(layer) : { properties: propertyFile(layer) };
}

function propertyFile({ id, srid, geometry, columns, rows }: VectorLayer): Buffer {
  const name = id.split(':')[1];
  const types = Object.entries(columns).map(([column, type]) => `${column}:${type}`);
  const lines = rows.map(
    ({ wkt, values }, at) =>
      `${name}.${at + 1}=${[wkt, ...Object.values(values).map((value) => value ?? '<null>')].join('|')}`,
  );
  return Buffer.from(
    [`_=${geometry.name}:${geometry.type}:srid=${srid},${types.join(',')}`, ...lines, ''].join('\n'),
  );
}

const wgs84 =
  'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.017453292519943295],AUTHORITY["EPSG","4326"]]';

const shapeTypes = { Point: 1, MultiPolygon: 5 };

/** For points, and for polygons of one clockwise ring. Lengths and offsets count 16-bit words. */
function shapefile(layer: VectorLayer): Record<string, Buffer> {
  const type = shapeTypes[layer.geometry.type];
  const shapes = layer.rows.map(({ wkt }) =>
    [...wkt.matchAll(/([\d.]+) ([\d.]+)/g)].map(([, x, y]) => [Number(x), Number(y)]),
  );
  const records: Buffer[] = [];
  const index: Buffer[] = [];
  let offset = 50;
  for (const [at, points] of shapes.entries()) {
    const ring = type === shapeTypes.Point ? [] : [boxOf(points), integers(1, points.length, 0)];
    const content = Buffer.concat([integers(type), ...ring, doubles(points.flat())]);
    records.push(integers(at + 1, content.length / 2).swap32(), content);
    index.push(integers(offset, content.length / 2).swap32());
    offset += 4 + content.length / 2;
  }
  const file = (parts: Buffer[]) => {
    const body = Buffer.concat(parts);
    const start = integers(9994, 0, 0, 0, 0, 0, 50 + body.length / 2).swap32();
    return Buffer.concat([start, integers(1000, type), boxOf(shapes.flat()), Buffer.alloc(32), body]);
  };
  return { shp: file(records), shx: file(index), dbf: dbaseTable(layer), prj: Buffer.from(wgs84) };
}

const integers = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const doubles = (values: number[]) => Buffer.from(Float64Array.from(values).buffer);

function boxOf(points: number[][]): Buffer {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  return doubles([Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]);
}

const dbaseTypes: Partial<Record<ColumnType, [code: string, width: number, decimals: number]>> = {
  Integer: ['N', 9, 0],
  Double: ['N', 19, 6],
};

function dbaseTable({ columns, rows }: VectorLayer): Buffer {
  const fields = Object.entries(columns).map(([name, type]) => {
    const [code, width, decimals] = dbaseTypes[type] ?? ['C', 80, 0];
    return { name, code, width, decimals };
  });
  const header = Buffer.alloc(33 + fields.length * 32);
  header.set([3, 124, 1, 1]);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + fields.reduce((sum, { width }) => sum + width, 0), 10);
  fields.forEach(({ name, code, width, decimals }, index) => {
    const at = 32 + index * 32;
    header.write(name, at);
    header.write(code, at + 11);
    header.set([width, decimals], at + 16);
  });
  header[header.length - 1] = 0x0d;
  const records = rows.flatMap(({ values }) => [
    Buffer.from(' '),
    ...fields.map(({ name, width }) => dbaseCell(values[name], width)),
  ]);
  return Buffer.concat([header, ...records]);
}

function dbaseCell(value: Value, width: number): Buffer {
  const cell = Buffer.alloc(width, value === null ? '*' : ' ');
  if (value !== null) cell.write(typeof value === 'number' ? String(value).padStart(width) : String(value));
  return cell;
}
