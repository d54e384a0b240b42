import type { Attribute } from '../../catalog/model.js';
import { allowedArea } from '../../geometry/areas/combine.js';
import { lonLatSrid, parseCrsName, webMercatorSrid } from '../../geometry/crs/crs.js';
import type { Action } from '../../policy/model.js';
import { firstText, sectionsOf } from '../capabilities/sections.js';
import type { OgcContext } from '../model.js';
import { cutExtent, extentIn } from '../wfs/extent.js';
import { listedTypes, type ListedType } from '../wfs/listing.js';
import { readTypeName, resolveLayer, type FeatureType } from '../wfs/names.js';
import { readableAttributes } from '../wfs/query/limits.js';
import { crs84, epsgUri } from './crs.js';
import { collectionIdOf, mediaTypes, unknownCollection, urlOf } from './documents.js';

/** Finds a collection to read about, or to read. */
export async function requireCollection(
  id: string,
  lookup: { action: Action; wants: 'data' | 'metadata' },
  context: OgcContext,
): Promise<FeatureType> {
  const resolved = await resolveLayer(readTypeName(id), lookup, context);
  const detail = resolved && (await context.catalog.describe(resolved.published));
  if (!resolved || detail?.type !== 'vector') throw unknownCollection(id);
  return { layer: resolved.published, detail, decision: resolved.decision };
}

export async function allCollections(action: Action, context: OgcContext): Promise<object> {
  const types = await listedTypes(action, context);
  return {
    links: [{ href: urlOf(context, ['collections']), rel: 'self', type: mediaTypes.json }],
    collections: types.map((type) => collectionOf(type, context)),
  };
}

export async function oneCollection(id: string, action: Action, context: OgcContext): Promise<object> {
  const { layer, decision } = await requireCollection(id, { action, wants: 'metadata' }, context);
  const [listed] = await listedTypes(action, {
    ...context,
    scope: { workspace: layer.workspace, published: layer },
  });
  return collectionOf({ published: layer, decision, entry: listed?.entry ?? '' }, context);
}

function collectionOf({ published, decision, entry }: ListedType, context: OgcContext): object {
  const id = collectionIdOf(published, context);
  const url = (...below: string[]): string => urlOf(context, ['collections', id, ...below]);
  const area = allowedArea(decision);
  const extent = area ? cutExtent(extentIn(entry), area) : extentIn(entry);
  const srid = parseCrsName(firstText(entry, 'DefaultCRS') ?? '')?.srid ?? lonLatSrid;
  return {
    id,
    title: firstText(entry, 'Title') || published.name,
    description: firstText(entry, 'Abstract') || undefined,
    keywords: sectionsOf(entry, 'Keyword').map((keyword) => firstText(keyword, 'Keyword')),
    itemType: 'feature',
    extent: extent && { spatial: { bbox: [extent], crs: crs84.uri } },
    crs: [crs84.uri, ...[...new Set([srid, lonLatSrid, webMercatorSrid])].map(epsgUri)],
    storageCrs: srid === lonLatSrid ? crs84.uri : epsgUri(srid),
    links: [
      { href: url(), rel: 'self', type: mediaTypes.json },
      { href: url('items'), rel: 'items', type: mediaTypes.geoJson },
      {
        href: url('queryables'),
        rel: 'http://www.opengis.net/def/rel/ogc/1.0/queryables',
        type: mediaTypes.schema,
      },
    ],
  };
}

const valueSchemas: Readonly<Record<Attribute['type'], object>> = {
  geometry: { format: 'geometry-any' },
  string: { type: 'string' },
  integer: { type: 'integer' },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date' },
  time: { type: 'string', format: 'time' },
  datetime: { type: 'string', format: 'date-time' },
  other: {},
};

export async function queryables(id: string, action: Action, context: OgcContext): Promise<object> {
  const type = await requireCollection(id, { action, wants: 'metadata' }, context);
  const title = collectionIdOf(type.layer, context);
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $id: urlOf(context, ['collections', title, 'queryables']).split('?', 1)[0],
    type: 'object',
    title,
    properties: Object.fromEntries(
      readableAttributes(type).map(({ name, type }) => [name, { title: name, ...valueSchemas[type] }]),
    ),
    additionalProperties: false,
  };
}
