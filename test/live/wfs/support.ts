import type { Geometry } from 'geojson';
import { boundsOf } from '../../../src/geometry/shapes/positions.js';
import { parseWkt } from '../../../src/geometry/wkt.js';
import { readGeometry } from '../../../src/gml/read.js';
import type { LayerDetails } from '../../../src/policy/model.js';
import { parseXml } from '../../../src/xml/parse.js';
import { attributeOf, childrenOf, descendantsOf, textOf } from '../../../src/xml/tree.js';
import { boxWkt, vectorLayers, type Reply } from '../support/index.js';

export const versions = ['1.0.0', '1.1.0', '2.0.0'] as const;

export const areaOf = (box: Parameters<typeof boxWkt>[0]) => `SRID=4326;${boxWkt(box)}`;

export const clippedTo = (box: Parameters<typeof boxWkt>[0]): LayerDetails => ({
  allowedArea: areaOf(box),
  spatialFilterType: 'CLIP',
});

/** Lists every column of a layer, so that only the named ones are hidden. */
export function hiding(id: string, ...hidden: string[]): LayerDetails {
  const { geometry, columns } = vectorLayers.find((layer) => layer.id === id)!;
  const names = [geometry.name, ...Object.keys(columns)];
  return { attributes: names.map((name) => ({ name, access: hidden.includes(name) ? 'NONE' : 'READONLY' })) };
}

export const getFeature = (typeName: string, params: Record<string, string | number | undefined> = {}) => ({
  params: { service: 'WFS', version: '2.0.0', request: 'GetFeature', typeName, ...params },
});

export interface ReadFeature {
  id: string;
  values: Record<string, string>;
  /** With the numbers as they were written. */
  geometry?: Geometry;
}

/** The features of an answer in GML, GeoJSON or CSV. Throws on an exception. */
export function featuresIn(reply: Reply): ReadFeature[] {
  if (reply.status !== 200 || reply.text.includes('ExceptionReport')) {
    throw new Error(`${reply.status} ${reply.text}`);
  }
  if (reply.contentType.includes('json')) {
    return reply.json.features.map(({ id, properties, geometry }: never) => ({
      id,
      values: properties,
      geometry: geometry ?? undefined,
    }));
  }
  return reply.contentType.includes('csv') ? csvFeatures(reply.text) : gmlFeatures(reply.text);
}

export const idsIn = (reply: Reply) =>
  featuresIn(reply)
    .map(({ id }) => id)
    .sort();

export const roundedBounds = (geometry: Geometry | undefined) =>
  geometry && boundsOf(geometry)?.map((value) => Number(value.toFixed(3)));

const isGeometryName = (name: string) => /^(the_)?geom$/.test(name);

function csvFeatures(text: string): ReadFeature[] {
  const [header, ...rows] = text
    .trimEnd()
    .split('\r\n')
    .map((line) =>
      [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map((match) => match[1] ?? match[2]!),
    );
  return rows.map((row) => {
    const fields = header!.map((name, index) => [name, row[index]!] as const).slice(1);
    const wkt = fields.find(([name]) => isGeometryName(name))?.[1];
    const values = Object.fromEntries(fields.filter(([name]) => !isGeometryName(name)));
    return { id: row[0]!, values, geometry: wkt ? parseWkt(wkt).geometry : undefined };
  });
}

function gmlFeatures(text: string): ReadFeature[] {
  const root = parseXml(text);
  return [root, ...descendantsOf(root)]
    .filter(
      (element) =>
        element.uri.includes('fenceline') && (element.attributes.fid ?? attributeOf(element, 'id')),
    )
    .map((element) => {
      const properties = childrenOf(element).filter(({ name }) => name !== 'boundedBy');
      const shape = properties
        .filter(({ name }) => isGeometryName(name))
        .flatMap((one) => childrenOf(one))[0];
      return {
        id: element.attributes.fid ?? attributeOf(element, 'id')!,
        values: Object.fromEntries(
          properties.filter(({ name }) => !isGeometryName(name)).map((one) => [one.name, textOf(one)]),
        ),
        geometry: shape && readGeometry(shape).geometry,
      };
    });
}

/** What a client can tell of a refusal. */
export function refusalIn({ status, text }: Reply) {
  const exception = [...descendantsOf(parseXml(text))].find(({ name }) => /^(Service)?Exception$/.test(name));
  if (!exception) throw new Error(`Expected an exception, and got ${text.slice(0, 500)}`);
  const { code, exceptionCode, locator } = exception.attributes;
  return {
    status,
    code: code ?? exceptionCode,
    locator,
    text: textOf(childrenOf(exception)[0] ?? exception),
  };
}

/** The bounds of what a clip to `boxes.field` leaves of each parcel. */
export const cutParcels = {
  'parcels.1': [10.1, 45.6, 10.4, 45.9],
  'parcels.2': [10.5, 45.55, 10.9, 45.95],
  'parcels.3': [10.7, 45.3, 11.1, 45.53],
  'parcels.4': [11.4, 45.1, 11.7, 45.3],
  'parcels.5': [11.8, 45.15, 12, 45.35],
  'parcels.6': [10, 45.7, 10.05, 46],
  'parcels.7': [11.2, 45.6, 11.5, 45.9],
  'parcels.8': [10.1, 45.1, 10.5, 45.4],
};
