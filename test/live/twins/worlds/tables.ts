import pg from 'pg';
import { schemaOf, sqlTypes } from '../../support/dataset/tables.js';
import { shapes, type World } from './ground.js';
import { columnsOf, isEdited, rowsOf, secretColumns, twinLayers, wktOf, type TwinLayer } from './layers.js';

/** New rows get ids from here on in both worlds, since gaps in ids are among what a caller may learn. */
const firstNewId = 1000;

const tableOf = ({ id }: TwinLayer) => `${schemaOf(id.split(':')[0])}.${id.split(':')[1]}`;
const literal = (value: unknown) => (value === null ? 'NULL' : pg.escapeLiteral(String(value)));

function creation(layer: TwinLayer, world: World): string {
  const columns = Object.entries(columnsOf(layer, world)).map(
    ([name, type]) =>
      `${name} ${sqlTypes[type]}${name === 'owner' && layer.needsOwner ? " NOT NULL DEFAULT 'none'" : ''}`,
  );
  const spot = layer.hasSpot ? ', spot geometry(Point, 4326)' : '';
  return `CREATE SCHEMA IF NOT EXISTS ${schemaOf(layer.id.split(':')[0])};
    DROP TABLE IF EXISTS ${tableOf(layer)};
    CREATE TABLE ${tableOf(layer)} (fid serial PRIMARY KEY, the_geom geometry(${layer.type}, ${layer.srid}), ${columns.join()}${spot})
      WITH (autovacuum_enabled = false);`;
}

function filling(layer: TwinLayer, world: World): string {
  const { inside, outside } = shapes.Point;
  const rows = rowsOf(layer, world).map(({ wkt, values }, at) => {
    const spot = wktOf(at % 2 ? outside[world][0] : inside[0], { type: 'Point', srid: 4326 });
    const cells = [at + 1, `SRID=${layer.srid};${wkt}`, ...Object.values(values)];
    return `(${[...cells, ...(layer.hasSpot ? [`SRID=4326;${spot}`] : [])].map(literal).join()})`;
  });
  // The hidden rows are stored first, so that they would shift a page.
  return `TRUNCATE ${tableOf(layer)}; INSERT INTO ${tableOf(layer)} VALUES ${rows.toReversed().join()};
    SELECT setval('${tableOf(layer)}_fid_seq', ${firstNewId}, false);`;
}

/** What the edits so far have left in a world's tables. */
export interface TableState {
  /** The rows and columns that the caller may see, which must change alike in both worlds. */
  readonly visible: string;
  /** The hidden rows, which must not change at all. */
  readonly hidden: string;
}

export class Tables {
  private readonly pool: pg.Pool;
  private readonly edited = twinLayers.filter(isEdited);

  constructor(
    url: string,
    private readonly world: World,
  ) {
    this.pool = new pg.Pool({ connectionString: url, max: 1, allowExitOnIdle: true });
  }

  async create(): Promise<void> {
    const layers = twinLayers.filter(({ store }) => store === 'postgis');
    const statements = layers.map((layer) => creation(layer, this.world) + filling(layer, this.world));
    // Estimates would let the hidden rows choose the plan, and so the order of an answer, which may be learnt.
    const sameEstimates = `UPDATE pg_class SET reltuples = 10, relpages = 1 WHERE oid = ANY('{${layers.map(tableOf).join()}}'::regclass[])`;
    await this.pool.query(`CREATE EXTENSION IF NOT EXISTS postgis; ${statements.join('')} ${sameEstimates}`);
  }

  async undoEdits(): Promise<void> {
    await this.pool.query(this.edited.map((layer) => filling(layer, this.world)).join(''));
  }

  async state(): Promise<TableState> {
    const selects = this.edited.map((layer) => {
      const rows = rowsOf(layer, this.world);
      const isHidden = `fid > ${rows.filter((row) => !row.isHidden).length} AND fid < ${firstNewId}`;
      const secrets = [...secretColumns, 'the_geom'].map((name) => ` - '${name}'`).join('');
      return `SELECT ${isHidden} AS hidden, '${layer.id} ' || CASE WHEN ${isHidden} THEN t::text ELSE (to_jsonb(t)${secrets})::text END AS text
        FROM ${tableOf(layer)} t`;
    });
    const { rows } = await this.pool.query(`${selects.join(' UNION ALL ')} ORDER BY text`);
    const textOf = (hidden: boolean) =>
      rows.flatMap((row) => (row.hidden === hidden ? row.text : [])).join('\n');
    return { visible: textOf(false), hidden: textOf(true) };
  }

  stop(): Promise<void> {
    return this.pool.end();
  }
}
