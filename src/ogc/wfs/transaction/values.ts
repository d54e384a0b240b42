import type { Geometry } from 'geojson';
import type { Attribute } from '../../../catalog/model.js';
import { toBoolean, toNumeric } from '../../../filter/evaluate/values.js';
import { readLabel } from '../../../filter/literals.js';
import { millisOf, readInstant, withTime } from '../../../filter/time.js';
import { valueTextOf } from '../../../filter/xml/read-expression.js';
import { isKnownSrid, isNorthFirst } from '../../../geometry/crs/crs.js';
import { CrsError, transformGeometry } from '../../../geometry/crs/transform.js';
import { isEmptyGeometry, swapAxes } from '../../../geometry/shapes/positions.js';
import { parseWkt } from '../../../geometry/wkt.js';
import { readGeometry, type GmlGeometry } from '../../../gml/read.js';
import { InputError } from '../../../text/input-error.js';
import { childrenOf, textOf, type XmlElement } from '../../../xml/tree.js';
import type { Assignment } from './model.js';

export interface ValueFrame {
  /** The layer's CRS. */
  readonly srid?: number;
  /** The CRS of geometries that name none, and else their axis order. */
  readonly srsName?: string;
  readonly axisOrder: 'xy' | 'authority';
  /** GeoServer inserts an empty text, but updates to null with one. */
  readonly keepsEmptyText: boolean;
}

type Reading = Omit<Assignment, 'attribute'>;

const nothing: Reading = { sent: null, value: null };

/**
 * Reads a value by its attribute's type, and spells it so that GeoServer can read it in one way only:
 * left to itself it rounds `1.7` into a whole number, and moves a date by its zone.
 * @throws InputError
 */
export function readAssignment(
  attribute: Attribute,
  holder: XmlElement | undefined,
  frame: ValueFrame,
): Assignment {
  if (!holder) return { attribute, ...nothing };
  if (attribute.type === 'geometry') return { attribute, ...readShape(holder, attribute, frame) };
  if (childrenOf(holder).length > 0) throw new InputError('expected text, and not elements');
  if (attribute.type !== 'string') return { attribute, ...readScalar(textOf(holder), attribute) };
  // XML would make this change on the way upstream.
  const text = valueTextOf(holder).replace(/\r\n?/g, '\n');
  return { attribute, ...(text === '' && !frame.keepsEmptyText ? nothing : { sent: text, value: text }) };
}

function readScalar(text: string, { type }: Attribute): Reading {
  if (text === '') return nothing;
  switch (type) {
    case 'integer': {
      const value = toNumeric(text.replace(/\.0*$/, ''));
      if (typeof value !== 'bigint') throw new InputError('expected a whole number');
      return { sent: String(value), value };
    }
    case 'number': {
      const value = toNumeric(text);
      if (value === undefined) throw new InputError('expected a number');
      return { sent: text, value: Number(value) };
    }
    case 'boolean': {
      const value = /^[01]$/.test(text) ? text === '1' : toBoolean(text);
      if (value === undefined) throw new InputError('expected true or false');
      return { sent: String(value), value };
    }
    case 'date':
    case 'datetime': {
      // GDAL writes 2020/01/31 12:00:00+00.
      const instant = readInstant(text.replaceAll('/', '-'));
      const sent = type === 'date' ? instant.slice(0, 10) : withTime(instant);
      return { sent, value: { type, millis: millisOf(sent) } };
    }
    default:
      return { sent: text, value: undefined };
  }
}

function readShape(holder: XmlElement, attribute: Attribute, frame: ValueFrame): Reading {
  const written = writtenShape(holder);
  if (!written || isEmptyGeometry(written.geometry)) return nothing;
  const label = written.srsName ?? frame.srsName;
  const { srid, swapped } =
    label === undefined
      ? {
          srid: frame.srid,
          swapped: frame.axisOrder === 'authority' && frame.srid !== undefined && isNorthFirst(frame.srid),
        }
      : readLabel(label);
  const geometry = fitted(swapped ? swapAxes(written.geometry) : written.geometry, attribute);
  // The upstream reprojects what is stored, with the datum shift that it uses for reading.
  return { sent: { kind: 'geometry', geometry, srid }, value: inLayerCrs(geometry, srid, frame.srid) };
}

function writtenShape(holder: XmlElement): GmlGeometry | undefined {
  const [element, extra] = childrenOf(holder);
  if (extra) throw new InputError('expected one geometry');
  if (element) return readGeometry(element);
  if (textOf(holder) === '') return undefined;
  const { geometry, srid } = parseWkt(textOf(holder));
  return { geometry, srsName: srid === undefined ? undefined : `EPSG:${srid}` };
}

function inLayerCrs(geometry: Geometry, from?: number, to?: number): Geometry | undefined {
  if (from === undefined || to === undefined) return undefined;
  if (from === to) return geometry;
  try {
    return isKnownSrid(from) && isKnownSrid(to) ? transformGeometry(geometry, from, to) : undefined;
  } catch (error) {
    if (error instanceof CrsError) return undefined;
    throw error;
  }
}

/** Clients send one part as a collection and the reverse, as they do when a clip widens the advertised type. */
function fitted(geometry: Geometry, { geometryType = '' }: Attribute): Geometry {
  const declared = geometryType.replace('Surface', 'Polygon').replace('Curve', 'LineString');
  if (geometry.type === declared || !/^(Multi)?(Point|LineString|Polygon)$/.test(declared)) return geometry;
  if (geometry.type !== 'GeometryCollection') {
    const { type, coordinates } = geometry;
    if (declared === `Multi${type}`) return { type: declared, coordinates: [coordinates] } as Geometry;
    if (type === `Multi${declared}` && coordinates.length === 1) {
      return { type: declared, coordinates: coordinates[0] } as Geometry;
    }
  }
  throw new InputError(`expected a ${declared}, and not a ${geometry.type}`);
}
