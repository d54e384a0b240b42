import type { Geometry } from 'geojson';
import type { Attribute } from '../../../catalog/model.js';
import { parseCrsName } from '../../../geometry/crs/crs.js';
import { isEmptyGeometry } from '../../../geometry/shapes/positions.js';
import { parseWkt } from '../../../geometry/wkt.js';
import { writeGeometry } from '../../../gml/write.js';
import { xmlns } from '../../../xml/namespaces.js';
import { type Content, element, escapeText, Markup } from '../../../xml/write.js';
import { canRead } from '../../decision.js';
import type { TypedQuery } from '../../wfs/query/model.js';
import type { Input, Source } from '../model.js';
import { cqlType } from './values.js';

// No format that a process reads carries a schema. From GML, GeoServer takes the columns from the first row, and all
// as text. So a sample row goes first, and stock processes give the columns their names, types and CRS, and drop it.

interface Row {
  readonly id?: string;
  readonly geometry?: Geometry | null;
  readonly geometry_name?: string;
  readonly properties?: Readonly<Record<string, unknown>>;
}

interface Column {
  readonly sample: Content;
  readonly cell: (value: unknown) => Content;
  /** The ECQL that makes the attribute of a cell. Its result on the sample row decides the type. */
  readonly expression: (cell: string) => string;
}

const sampleId = 'fenceline.sample';

/** An input that holds the rows of a GeoJSON answer, in their order and with their ids, as the query's layer has them. */
export function rowsAsInput(geoJson: string, query: TypedQuery): Source {
  const rows = rowsOf(geoJson);
  const columns = attributesOf(query).map(({ name, type, geometryType }, at) => {
    const values = rows.map((row) => (name === row.geometry_name ? row.geometry : row.properties?.[name]));
    return { name, key: `c${at}`, values, ...columnOf({ type, geometryType }, values) };
  });
  const typeName = query.types[0].layer.name.replace(/^[^\p{L}_]|[^\p{L}\d_.-]/gu, '_');
  const member = (id: string | undefined, cellOf: (column: (typeof columns)[number]) => Content): Markup => {
    const cells = columns.map((column) => {
      const cell = cellOf(column);
      return cell === undefined ? undefined : element(column.key, {}, cell);
    });
    return element('gml:featureMember', {}, element(typeName, { 'gml:id': id }, cells));
  };
  const members = rows.map(({ id }, at) =>
    member(id, ({ values, cell }) => (values[at] == null ? undefined : cell(values[at]))),
  );
  const gml = element(
    'wfs:FeatureCollection',
    { xmlns: 'urn:fenceline:rows', 'xmlns:wfs': xmlns.wfs, 'xmlns:gml': xmlns.gml },
    // Without the inner collection, GeoServer sorts the rows by id.
    element(
      'gml:FeatureCollection',
      {},
      member(sampleId, ({ sample }) => sample),
      members,
    ),
  );

  const transform = columns
    .map(({ name, key, expression }) => `${name.replace(/[;=\r\n]/g, '_')}=${expression(key)}`)
    .join(';');
  const typed = through('vec:Transform', [
    complex('features', 'text/xml; subtype=wfs-collection/1.1', gml.xml),
    literal('transform', transform),
  ]);
  // This step also keeps the next one's filter from skipping the transformation.
  const placed = through('vec:Reproject', [features(typed), literal('forcedCRS', crsOf(query))]);
  return through('vec:Query', [features(placed), complex('filter', cqlType, `NOT IN ('${sampleId}')`)]);
}

/** Long integers are read as text, which keeps all their digits. */
function rowsOf(geoJson: string): Row[] {
  const exact = geoJson.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(?<=:)-?\d{16,}(?=[,}])/g, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
  return (JSON.parse(exact) as { features: Row[] }).features;
}

/** Only these are written, whatever else the answer holds. A joined feature is the text of one attribute. */
function attributesOf({ types, aliases, propertyNames }: TypedQuery): Omit<Attribute, 'mandatory'>[] {
  const [{ detail, decision }] = types;
  const readable = detail.attributes.filter(({ name }) => canRead(decision, name));
  if (types.length > 1) {
    return [...readable, ...aliases.slice(1).map((name) => ({ name, type: 'other' as const }))];
  }
  return propertyNames?.flatMap((asked) => readable.filter(({ name }) => name === asked)) ?? readable;
}

/** GeoJSON has x first, as a process expects. EPSG:404000 is GeoServer's code for an unknown CRS. */
function crsOf({ types: [{ detail }], srsName }: TypedQuery): string {
  const srid = srsName === undefined ? detail.srid : parseCrsName(srsName)?.srid;
  return srid === undefined ? (srsName ?? 'EPSG:404000') : `EPSG:${srid}`;
}

function columnOf(
  { type, geometryType }: Pick<Attribute, 'type' | 'geometryType'>,
  values: unknown[],
): Column {
  switch (type) {
    case 'geometry':
      return geometryColumn(geometryType, values.filter((value) => value != null) as Geometry[]);
    case 'integer':
      return typedLike(
        values.every((value) => Math.abs(Number(value ?? 0)) < 2 ** 31) ? "parseInt('0')" : "parseLong('0')",
      );
    case 'number':
      return typedLike("parseDouble('0')");
    case 'boolean':
      return typedLike('true');
    case 'datetime':
      return typedLike('2000-01-01T00:00:00Z');
    case 'date':
      // ECQL has no value that is a day alone, and GML has an element.
      return { sample: element('gml:realizationEpoch', {}, '2000-01-01'), cell: String, expression: String };
    default:
      return textColumn;
  }
}

function typedLike(constant: string): Column {
  return {
    sample: 'sample',
    cell: String,
    expression: (cell) => `if_then_else(equalTo(${cell},'sample'),${constant},${cell})`,
  };
}

/** Brackets keep an empty text, and CDATA its blanks. */
const textColumn: Column = {
  sample: '[]',
  cell(value) {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    // eslint-disable-next-line no-control-regex
    const safe = text.replace(/(?<=\]\])>|[\x00-\x08\x0b-\x1f\ufffe\uffff]/g, (character) => {
      return `]]>${escapeText(character)}<![CDATA[`;
    });
    return new Markup(`<![CDATA[[${safe}]]]>`);
  },
  expression: (cell) => `if_then_else(isNull(${cell}),${cell},strSubstring(${cell},1,strLength(${cell})-1))`,
};

const sampleShapes: Readonly<Record<string, string>> = {
  Point: 'POINT (0 0)',
  LineString: 'LINESTRING (0 0, 1 1)',
  Polygon: 'POLYGON ((0 0, 1 0, 1 1, 0 0))',
  MultiPoint: 'MULTIPOINT ((0 0))',
  MultiLineString: 'MULTILINESTRING ((0 0, 1 1))',
  MultiPolygon: 'MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)))',
};

/** GeoServer forces every shape into the sample's type, so that must be one that holds them all. */
function geometryColumn(declared = '', shapes: readonly Geometry[]): Column {
  const types = shapes.length > 0 ? [...new Set(shapes.map(({ type }) => type))] : [declared];
  const [type = '', ...others] =
    types.length > 1 ? new Set(types.map((name) => name.replace(/^(Multi)?/, 'Multi'))) : types;
  const wkt = (others.length === 0 && sampleShapes[type]) || 'GEOMETRYCOLLECTION (POINT (0 0))';
  const cell = (shape: unknown): Content =>
    isEmptyGeometry(shape as Geometry) ? undefined : writeGeometry(shape as Geometry, { version: '3.1' });
  return { sample: cell(parseWkt(wkt).geometry), cell, expression: String };
}

function through(process: string, inputs: Input<Source>[]): Source {
  const form = { raw: true, outputs: [{ id: 'result', traits: {} }], store: false, status: false };
  return { kind: 'process', execute: { process, inputs, form } };
}

function features(value: Source): Input<Source> {
  return { id: 'features', traits: {}, value };
}

function literal(id: string, text: string): Input<Source> {
  return { id, traits: {}, value: { kind: 'literal', text } };
}

function complex(id: string, mimeType: string, text: string): Input<Source> {
  return { id, traits: { mimeType }, value: { kind: 'complex', content: [text] } };
}
