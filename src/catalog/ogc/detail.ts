import { z } from 'zod';
import { parseCrsName } from '../../geometry/crs/crs.js';
import { boundsFrom } from '../../geometry/shapes/positions.js';
import type { Send } from '../../upstream/model.js';
import type { Attribute, LayerDetail } from '../model.js';
import { badAnswer, parseJson } from '../requests.js';
import { readFeatureTypes, type Extent, type MapEntry } from './capabilities.js';
import { ask, scan } from './client.js';
import { describeLayers, scopePathOf } from './drawn.js';
import { stylesOfUnlisted } from './styles.js';

/** What the capabilities of the three services say of the layers. */
export interface Facts {
  readonly maps: ReadonlyMap<string, MapEntry>;
  readonly featureTypes: ReadonlyMap<string, Extent>;
  readonly coverages: ReadonlySet<string>;
}

export async function describeLayer(send: Send, facts: Facts, name: string): Promise<LayerDetail> {
  const entry = facts.maps.get(name);
  const styles = entry?.styles ?? (await stylesOfUnlisted(send, name));
  const dimensionNames = entry?.dimensions.map((one) => one.toLowerCase().replace(/^dim_/, ''));
  const plain = {
    srid: entry?.srid,
    lonLatBounds: entry?.lonLatBounds,
    defaultStyle: styles[0],
    styles,
    queryable: entry?.queryable ?? true,
    attributes: [],
    dimensions: dimensionsOf(dimensionNames ?? [], []),
    filterable: false,
  };
  if (entry?.cascaded) return { ...plain, type: 'remote' };

  const attributes = facts.coverages.has(name) ? undefined : await readSchema(send, name);
  if (attributes) {
    return {
      ...plain,
      ...(facts.featureTypes.get(name) ??
        (await readFeatureTypes(send, scopePathOf(name))).entries.get(name)),
      type: 'vector',
      attributes,
      geometry: attributes.find(({ type }) => type === 'geometry')?.name,
      dimensions: dimensionsOf(dimensionNames ?? ['time', 'elevation'], attributes),
      filterable: true,
    };
  }
  if (facts.featureTypes.has(name)) throw badAnswer(`GeoServer lists ${name} and does not describe it`);

  const coverage = await readCoverage(send, name);
  if (coverage || facts.coverages.has(name)) return { ...plain, ...coverage, type: 'raster' };
  const described = await describeLayers(send, [name]);
  if (described?.length === 0) return { ...plain, type: 'remote' };
  if (described?.[0]?.owsType === 'WCS') return { ...plain, type: 'raster' };
  return withoutSchema(name, { ...plain, type: 'vector', filterable: true });
}

/** An empty schema would read as "nothing to hide", so whatever needs it fails, and plain maps work. */
function withoutSchema(name: string, detail: LayerDetail): LayerDetail {
  const get = (): never => {
    throw badAnswer(`The attributes of ${name} are unknown: enable WFS for it, or give REST credentials`);
  };
  return Object.defineProperties(detail, { attributes: { get }, geometry: { get }, dimensions: { get } });
}

const schemaShape = z.object({
  featureTypes: z.array(
    z.object({
      properties: z.array(
        z.object({ name: z.string(), type: z.string(), minOccurs: z.number(), nillable: z.boolean() }),
      ),
    }),
  ),
});

const attributeTypes = new Map<string, Attribute['type']>([
  ['xsd:string', 'string'],
  ['xsd:int', 'integer'],
  ['xsd:long', 'integer'],
  ['xsd:number', 'number'],
  ['xsd:boolean', 'boolean'],
  ['xsd:date', 'date'],
  ['xsd:time', 'time'],
  ['xsd:date-time', 'datetime'],
]);

/** Only the default geometry has the prefix `gml`. Any other comes as `xsd:Point` or the like. */
const geometryTypes =
  /^gml:|^xsd:\w*(Point|LineString|CircularString|Ring|Curve|Polygon|Surface|Geometry|GeometryCollection)$/;

/** The JSON schema is the only one that lists a column called `name` in every version. */
export async function readSchema(send: Send, typeName: string): Promise<Attribute[] | undefined> {
  const params = { service: 'WFS', version: '1.1.0', request: 'DescribeFeatureType', typeName };
  const { text } = await ask(send, '/wfs', { ...params, outputFormat: 'application/json' });
  if (text === undefined) return undefined;
  const { featureTypes } = parseJson(text, schemaShape, `the schema of ${typeName}`);
  if (featureTypes.length !== 1) return undefined;
  return featureTypes[0]?.properties.map(({ name, type, minOccurs, nillable }) => ({
    name,
    ...(geometryTypes.test(type)
      ? { type: 'geometry', geometryType: type.slice(type.indexOf(':') + 1) }
      : { type: attributeTypes.get(type) ?? 'other' }),
    mandatory: minOccurs > 0 || !nillable,
  }));
}

const dimensionTypes = new Map([
  ['time', ['date', 'time', 'datetime']],
  ['elevation', ['integer', 'number']],
]);

/** No service tells which attribute is behind a dimension, so each that could be is counted. */
function dimensionsOf(names: readonly string[], attributes: readonly Attribute[]): Map<string, string[]> {
  return new Map(
    names.map((dimension) => {
      const fitting = attributes.filter(
        ({ type }) => dimensionTypes.get(dimension)?.includes(type) ?? type !== 'geometry',
      );
      return [dimension, fitting.map(({ name }) => name)];
    }),
  );
}

async function readCoverage(
  send: Send,
  coverage: string,
): Promise<(Extent & { filterable: boolean }) | undefined> {
  const { text: xml } = await ask(send, '/wcs', {
    service: 'WCS',
    version: '1.0.0',
    request: 'DescribeCoverage',
    coverage,
  });
  if (xml === undefined) return undefined;
  const corners: string[] = [];
  let srid: number | undefined;
  let filterable = false;
  await scan(xml, /^CoverageDescription$/, {
    open(name, { srsName, nativeFormat }, parent) {
      if (parent === 'spatialDomain') srid ??= parseCrsName(srsName ?? '')?.srid;
      if (name === 'supportedFormats') filterable = nativeFormat === 'ImageMosaic';
    },
    close(name, text, parent) {
      if (name === 'pos' && parent === 'lonLatEnvelope') corners.push(text);
    },
  });
  return corners.length > 0
    ? { srid, lonLatBounds: boundsFrom(corners.join(' ').split(' ')), filterable }
    : undefined;
}
