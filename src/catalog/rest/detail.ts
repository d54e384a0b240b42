import { parseCrsName } from '../../geometry/crs/crs.js';
import { splitName } from '../listing.js';
import type { Attribute, Layer, LayerDetail } from '../model.js';
import { badAnswer } from '../requests.js';
import { styleNameOf, within, type RestClient } from './client.js';
import * as shapes from './shapes.js';

const layerTypes = new Map<string, [LayerDetail['type'], collection: string]>([
  ['VECTOR', ['vector', 'featuretypes']],
  ['RASTER', ['raster', 'coverages']],
  ['WMS', ['remote', 'wmslayers']],
  ['WMTS', ['remote', 'wmtslayers']],
]);

const attributeTypes: readonly (readonly [RegExp, Attribute['type']])[] = [
  [/\.jts\./, 'geometry'],
  [/\.(String|Character|UUID)$/, 'string'],
  [/\.(Byte|Short|Integer|Long|BigInteger)$/, 'integer'],
  [/\.(Float|Double|BigDecimal|Number)$/, 'number'],
  [/\.Boolean$/, 'boolean'],
  [/^java\.sql\.Date$/, 'date'],
  [/\.Time$/, 'time'],
  [/\.(Date|Timestamp)$/, 'datetime'],
];

export async function describeLayer(rest: RestClient, { workspace, name }: Layer): Promise<LayerDetail> {
  const { layer } = await rest.get(within(workspace, 'layers', name), shapes.layer);
  const [type, collection] = layerTypes.get(layer.type) ?? [];
  if (!type || !collection) throw badAnswer(`${workspace}:${name} has the unknown type ${layer.type}`);
  const [resource] = Object.values(await rest.get(within(workspace, collection, name), shapes.resource));
  // GeoServer leaves the attributes out when it cannot reach the store.
  if (!resource || (type === 'vector' && resource.attributes.length === 0)) {
    throw badAnswer(`GeoServer does not describe ${workspace}:${name}`);
  }
  const attributes = resource.attributes.map(attributeOf);
  const box = resource.latLonBoundingBox;
  return {
    type,
    srid: parseCrsName(resource.srs ?? '')?.srid,
    lonLatBounds: box && [box.minx, box.miny, box.maxx, box.maxy],
    attributes,
    geometry: attributes.find((attribute) => attribute.type === 'geometry')?.name,
    defaultStyle: styleNameOf(layer.defaultStyle),
    styles: [...new Set([layer.defaultStyle, ...layer.styles].flatMap((style) => styleNameOf(style) ?? []))],
    queryable: layer.queryable,
    dimensions: dimensionsOf(resource),
    filterable: type === 'vector' || resource.nativeFormat === 'ImageMosaic',
  };
}

function attributeOf({
  name,
  binding,
  minOccurs,
  nillable,
}: shapes.Resource['attributes'][number]): Attribute {
  // A binding that starts with a bracket is an array.
  const type =
    (!binding.startsWith('[') && attributeTypes.find(([pattern]) => pattern.test(binding))?.[1]) || 'other';
  const attribute = { name, type, mandatory: minOccurs > 0 || !nillable };
  return type === 'geometry' ? { ...attribute, geometryType: binding.split('.').at(-1) } : attribute;
}

function dimensionsOf({ metadata }: shapes.Resource): Map<string, string[]> {
  const dimensions = new Map<string, string[]>();
  for (const { '@key': key, dimensionInfo } of metadata) {
    if (key === undefined || !dimensionInfo?.enabled) continue;
    const attributes = [dimensionInfo.attribute, dimensionInfo.endAttribute].flatMap((name) => name || []);
    dimensions.set(key.toLowerCase().replace(/^(custom_dimension|dim)_/, ''), attributes);
  }
  return dimensions;
}

/** GeoServer converts a style in any other language to SLD. */
export async function readStyle(
  rest: RestClient,
  style: string,
  workspaces: ReadonlyMap<string, string>,
): Promise<string | undefined> {
  const { workspace, name } = splitName(style);
  // The name may be a client's, and the request carries the account.
  if (!/^[^/\\;%\p{Cc}]{1,255}$/u.test(name)) return undefined;
  if (workspace !== undefined && !workspaces.has(workspace)) return undefined;
  return rest.text(within(workspace, 'styles', name), 'sld');
}
