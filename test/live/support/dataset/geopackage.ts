import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'libsql';
import type { VectorLayer } from './features.js';

/** A GeoPackage of one layer of points in EPSG:4326, with text and whole numbers. */
export function geoPackage({ id, geometry, columns, rows }: VectorLayer, wgs84: string): Buffer {
  const folder = mkdtempSync(join(tmpdir(), 'fenceline-'));
  const file = join(folder, 'layer.gpkg');
  const table = id.split(':')[1];
  const types = Object.entries(columns).map(
    ([name, type]) => `${name} ${type === 'Integer' ? 'MEDIUMINT' : 'TEXT'}`,
  );
  const database = new Database(file);
  try {
    database.exec(`
      PRAGMA application_id = 0x47504B47;
      PRAGMA user_version = 10200;
      CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id INTEGER PRIMARY KEY, organization, organization_coordsys_id, definition, description);
      CREATE TABLE gpkg_contents (table_name PRIMARY KEY, data_type, identifier, description, last_change, min_x, min_y, max_x, max_y, srs_id);
      CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m);
      CREATE TABLE gpkg_extensions (table_name, column_name, extension_name, definition, scope);
      CREATE TABLE ${table} (fid INTEGER PRIMARY KEY, ${geometry.name} POINT, ${types.join()});
      INSERT INTO gpkg_spatial_ref_sys VALUES ('WGS 84', 4326, 'EPSG', 4326, '${wgs84}', NULL);
      INSERT INTO gpkg_contents VALUES ('${table}', 'features', '${table}', '', '2024-01-01T00:00:00.000Z', -180, -90, 180, 90, 4326);
      INSERT INTO gpkg_geometry_columns VALUES ('${table}', '${geometry.name}', 'POINT', 4326, 0, 0);`);
    const insert = database.prepare(`INSERT INTO ${table} VALUES (NULL, ?, ${types.map(() => '?').join()})`);
    for (const { wkt, values } of rows) insert.run([pointBlob(wkt), ...Object.values(values)]);
    database.close();
    return readFileSync(file);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** GeoPackage's header with no envelope, then little-endian WKB. */
function pointBlob(wkt: string): Buffer {
  const position = Float64Array.from(wkt.match(/[\d.]+/g).map(Number));
  return Buffer.concat([Buffer.from('47500001e61000000101000000', 'hex'), Buffer.from(position.buffer)]);
}
