import pg from 'pg';
import type { VectorLayer } from './features.js';

export const sqlTypes = {
  String: 'text',
  Integer: 'integer',
  Double: 'double precision',
  Boolean: 'boolean',
  Date: 'timestamp',
};

export const schemaOf = (workspace: string) => `fenceline_${workspace}`;

/** Creates a layer's table if it is missing, and puts its first rows and its id sequence back. */
export async function fillTable(url: string, layer: VectorLayer): Promise<void> {
  const [workspace, name] = layer.id.split(':');
  const table = `${schemaOf(workspace)}.${name}`;
  const { geometry, srid, columns, mandatory } = layer;
  const definitions = Object.entries(columns).map(
    ([column, type]) => `${column} ${sqlTypes[type]}${mandatory.includes(column) ? ' NOT NULL' : ''}`,
  );
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(`
      CREATE EXTENSION IF NOT EXISTS postgis;
      CREATE SCHEMA IF NOT EXISTS ${schemaOf(workspace)};
      CREATE TABLE IF NOT EXISTS ${table} (
        fid serial PRIMARY KEY, ${geometry.name} geometry(${geometry.type}, ${srid}), ${definitions.join(', ')});
      TRUNCATE ${table} RESTART IDENTITY`);
    for (const { wkt, values } of layer.rows) {
      const row = [`SRID=${srid};${wkt}`, ...Object.values(values)];
      await client.query(
        `INSERT INTO ${table} VALUES (DEFAULT, ${row.map((_, at) => `$${at + 1}`).join(', ')})`,
        row,
      );
    }
  } finally {
    await client.end();
  }
}
