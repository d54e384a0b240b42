import type { FastifyInstance } from 'fastify';
import type { Feature, Geometry } from 'geojson';
import { z } from 'zod';
import type { LayerDetail } from '../../catalog/model.js';
import type { DiagnosisParts } from '../../diagnosis/parts.js';
import { allOf, anyOf, attribute, include, intersects } from '../../filter/build.js';
import type { Filter } from '../../filter/model.js';
import { parseArea } from '../../geometry/areas/area.js';
import { isKnownSrid, lonLatSrid } from '../../geometry/crs/crs.js';
import { transformGeometry } from '../../geometry/crs/transform.js';
import { vertexCount } from '../../geometry/shapes/positions.js';
import { printWkt } from '../../geometry/wkt.js';
import { InputError } from '../../text/input-error.js';
import { featureReader } from './feature-query.js';
import { blameUpstream, layerErrors, loadedCatalog, publishedAs } from './published.js';
import { polygonsIn, readArea } from './read-area.js';
import { apiRoute } from './route.js';
import { areaChoices, convertedArea, type AreaChoices, type ConvertedArea } from './shapes/catalog.js';

const listedFeatures = 30;

const conversion = z.strictObject({
  text: z.string().describe('WKT, EWKT, or a GeoJSON geometry, feature or collection'),
  srid: z.int().default(lonLatSrid).describe('Of a text that names none'),
  toSrid: z.int().optional().describe("Of the answer's EWKT; that of the text, unless given"),
});

const search = z.strictObject({
  layer: z.string().describe('With its workspace prefix'),
  search: z.string().trim().default('').describe('Occurs in a text attribute'),
  lon: z.coerce.number().optional().describe('With lat: a point that the feature covers'),
  lat: z.coerce.number().optional(),
});

export function areaRoutes(app: FastifyInstance, parts: DiagnosisParts): void {
  apiRoute(app, {
    method: 'POST',
    path: '/areas/convert',
    summary: 'Turn WKT or GeoJSON in any CRS into the area of a rule, and into GeoJSON to draw',
    body: conversion,
    response: convertedArea,
    handle: ({ body }) => convert(body),
  });

  apiRoute(app, {
    method: 'GET',
    path: '/areas/features',
    summary: `Find up to ${listedFeatures} features of a layer, to use as an area`,
    query: search,
    response: areaChoices,
    errors: layerErrors,
    async handle({ query, request }): Promise<AreaChoices> {
      const catalog = loadedCatalog(parts.catalogs);
      const layer = publishedAs(catalog, query.layer);
      if (layer.kind !== 'layer') {
        throw new InputError(`${query.layer} is a layer group: choose one of its layers`);
      }
      const detail = await catalog.describe(layer).catch(blameUpstream);
      if (detail.type !== 'vector') throw new InputError(`${query.layer} has no features`);
      const filter = allOf(containing(detail, query.search), covering(detail, query));
      const read = featureReader(parts, request.principal);
      // GeoServer rounds to a few decimals, which costs least in the layer's own units.
      const srid = detail.srid !== undefined && isKnownSrid(detail.srid) ? detail.srid : lonLatSrid;
      const { features } = await read({ layer, filter, srid, limit: listedFeatures + 1 }).catch(
        blameUpstream,
      );
      const choices = features.slice(0, listedFeatures).flatMap((feature) => choiceOf(feature, srid));
      if (features.length > 0 && choices.length === 0) {
        throw new InputError(`${query.layer} holds points or lines, and an area needs polygons`);
      }
      return { more: features.length > listedFeatures, features: choices };
    },
  });
}

function convert({ text, srid: assumed, toSrid }: z.infer<typeof conversion>): ConvertedArea {
  const { polygons, srid: named = assumed } = readArea(text);
  // PostGIS and JTS write 0 or -1 for "not set".
  const from = named > 0 ? named : assumed;
  const srid = toSrid ?? from;
  const ewkt = printWkt(transformGeometry({ type: 'MultiPolygon', coordinates: polygons }, from, srid), srid);
  const { geometry, bounds } = parseArea(ewkt);
  if (!bounds) throw new InputError('It encloses no ground');
  return { ewkt, srid, geometry, vertices: vertexCount(polygons) };
}

function containing({ attributes }: LayerDetail, text: string): Filter {
  if (!text) return include;
  const pattern = `%${text.replace(/[%_\\]/g, '\\$&')}%`;
  const texts = attributes.filter(({ type }) => type === 'string');
  return anyOf(
    texts.map(({ name }): Filter => ({ kind: 'like', subject: attribute(name), pattern, ignoreCase: true })),
  );
}

function covering(
  { geometry, srid = lonLatSrid }: LayerDetail,
  { lon, lat }: z.infer<typeof search>,
): Filter {
  if (lon === undefined || lat === undefined || geometry === undefined) return include;
  return intersects(
    geometry,
    transformGeometry({ type: 'Point', coordinates: [lon, lat] }, lonLatSrid, srid),
    srid,
  );
}

function choiceOf(
  { id = '', geometry, properties }: Feature<Geometry | null>,
  srid: number,
): AreaChoices['features'] {
  const polygons = polygonsIn(geometry);
  if (polygons.length === 0) return [];
  const texts = Object.entries(properties ?? {}).filter(([, value]) => typeof value === 'string' && value);
  const [, label = id] = texts.find(([name]) => /name|label|title/i.test(name)) ?? texts[0] ?? [];
  return [
    {
      id: String(id),
      label: String(label),
      ewkt: printWkt({ type: 'MultiPolygon', coordinates: polygons }, srid),
    },
  ];
}
