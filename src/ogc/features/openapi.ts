import type { OgcContext } from '../model.js';
import { mediaTypes, urlOf } from './documents.js';
import { filterLanguages } from './items/filters.js';
import { pageSize } from './items/parse.js';

const text = { type: 'string' };
const uri = { type: 'string', format: 'uri' };
const listOf = (items: object, bounds = {}): object => ({ type: 'array', items, ...bounds });

function query(name: string, description: string, schema: object): object {
  return { name, in: 'query', description, required: false, style: 'form', explode: false, schema };
}

const collectionId = { name: 'collectionId', in: 'path', required: true, schema: text };
const featureId = { name: 'featureId', in: 'path', required: true, schema: text };
const crs = query('crs', 'The CRS of the geometries in the answer', uri);
const limit = query('limit', 'The most features in one page', { type: 'integer', minimum: 1, ...pageSize });

const itemParameters = [
  limit,
  query('offset', 'How many features to skip', { type: 'integer', minimum: 0, default: 0 }),
  query('bbox', 'Only features that meet this box', listOf({ type: 'number' }, { minItems: 4, maxItems: 6 })),
  query('bbox-crs', 'The CRS of bbox', uri),
  query('datetime', 'An instant, a day, or an interval whose open end is ".."', text),
  query('filter', 'Only features that pass this CQL filter', text),
  query('filter-lang', 'The language of filter', {
    ...text,
    enum: filterLanguages,
    default: filterLanguages[0],
  }),
  query('filter-crs', 'The CRS of the geometries in filter', uri),
  query('sortby', 'Properties to sort by; "-" before one reverses it', listOf(text)),
  query('properties', 'The properties to return', listOf(text)),
  crs,
];

function get(operationId: string, summary: string, type: string, parameters: object[] = []): object {
  const content = (mediaType: string): object => ({ [mediaType]: { schema: { type: 'object' } } });
  const responses = {
    200: { description: summary, content: content(type) },
    default: { description: 'An exception', content: content(mediaTypes.json) },
  };
  return { get: { operationId, summary, parameters, responses } };
}

/** It names no collection, so it is the same for every caller. */
export function apiDefinition(context: OgcContext): object {
  const { json, geoJson, schema, openApi } = mediaTypes;
  return {
    openapi: '3.0.3',
    info: { title: 'Features', version: '1.0.1' },
    servers: [{ url: urlOf(context, []).split('?', 1)[0] }],
    paths: {
      '/': get('getLandingPage', 'The landing page', json),
      '/api': get('getApi', 'This document', openApi),
      '/conformance': get('getConformanceDeclaration', 'The conformance classes', json),
      '/collections': get('getCollections', 'The collections', json),
      '/collections/{collectionId}': get('describeCollection', 'One collection', json, [collectionId]),
      '/collections/{collectionId}/queryables': get(
        'getQueryables',
        'The properties that a filter may use',
        schema,
        [collectionId],
      ),
      '/collections/{collectionId}/items': get('getFeatures', 'A page of features', geoJson, [
        collectionId,
        ...itemParameters,
      ]),
      '/collections/{collectionId}/items/{featureId}': get('getFeature', 'One feature', geoJson, [
        collectionId,
        featureId,
        crs,
      ]),
    },
    // GDAL and QGIS look for the page size here.
    components: { parameters: { limit } },
  };
}
