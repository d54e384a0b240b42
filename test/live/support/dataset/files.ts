import type { ColumnType, Value, VectorLayer } from './features.js';

/** The files of a layer in a file store, by extension. */
export function filesOf(layer: VectorLayer): Record<string, Buffer> {
  return layer.store === 'shapefile' ? pointShapefile(layer) : { properties: propertyFile(layer) };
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

function pointShapefile(layer: VectorLayer): Record<string, Buffer> {
  const points = layer.rows.map(({ wkt }) => wkt.slice('POINT ('.length, -1).split(' ').map(Number));
  const shp = shapeHeader(points, 28);
  const shx = shapeHeader(points, 8);
  points.forEach(([x, y], index) => {
    const at = 100 + index * 28;
    shp.writeInt32BE(index + 1, at);
    shp.writeInt32BE(10, at + 4);
    shp.writeInt32LE(1, at + 8);
    shp.writeDoubleLE(x, at + 12);
    shp.writeDoubleLE(y, at + 20);
    shx.writeInt32BE(at / 2, 100 + index * 8);
    shx.writeInt32BE(10, 104 + index * 8);
  });
  return { shp, shx, dbf: dbaseTable(layer), prj: Buffer.from(wgs84) };
}

/** A whole file, with its header filled in. Lengths count 16-bit words. */
function shapeHeader(points: number[][], recordBytes: number): Buffer {
  const file = Buffer.alloc(100 + points.length * recordBytes);
  file.writeInt32BE(9994, 0);
  file.writeInt32BE(file.length / 2, 24);
  file.writeInt32LE(1000, 28);
  file.writeInt32LE(1, 32);
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const box = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  box.forEach((value, at) => file.writeDoubleLE(value, 36 + at * 8));
  return file;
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
