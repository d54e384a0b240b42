import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { Catalog, CatalogSource, Group, Layer, Published } from '../../catalog/model.js';
import { boundsOfPaths, boxRing } from '../../geometry/shapes/positions.js';
import {
  allPublished,
  blameUpstream,
  catalogErrors,
  entryOf,
  layerErrors,
  loadedCatalog,
  publishedAs,
} from './published.js';
import { apiRoute } from './route.js';
import {
  catalogListing,
  layerDescription,
  type CatalogListing,
  type LayerDescription,
} from './shapes/catalog.js';

/** A group's extent is only where its map opens, and each member costs requests upstream. */
const measuredMembers = 20;

export function catalogRoutes(app: FastifyInstance, catalogs: CatalogSource): void {
  apiRoute(app, {
    method: 'GET',
    path: '/catalog',
    summary: "List the upstream's workspaces, layers and layer groups",
    response: catalogListing,
    errors: catalogErrors,
    handle: () => listingOf(loadedCatalog(catalogs)),
  });

  apiRoute(app, {
    method: 'POST',
    path: '/catalog/refresh',
    summary: 'Read the catalog anew',
    response: catalogListing,
    errors: { 502: 'GeoServer failed; the last good copy stays' },
    handle: () => catalogs.refresh().then(listingOf, blameUpstream),
  });

  apiRoute(app, {
    method: 'GET',
    path: '/catalog/layer',
    summary: 'Describe a layer or a layer group: extent, attributes and styles',
    query: z.strictObject({ name: z.string().describe('With its workspace prefix, if it has one') }),
    response: layerDescription,
    errors: layerErrors,
    handle({ query }) {
      const catalog = loadedCatalog(catalogs);
      const published = publishedAs(catalog, query.name);
      return published.kind === 'group'
        ? describeGroup(catalog, published)
        : describeLayer(catalog, published).catch(blameUpstream);
    },
  });
}

function listingOf(catalog: Catalog): CatalogListing {
  return { workspaces: [...catalog.namespaces.keys()].sort(), layers: allPublished(catalog).map(entryOf) };
}

async function describeLayer(catalog: Catalog, layer: Layer): Promise<LayerDescription> {
  const detail = await catalog.describe(layer);
  const { type, lonLatBounds, defaultStyle } = detail;
  const styles = [...new Set([defaultStyle ?? [], detail.styles].flat())];
  let attributes: LayerDescription['attributes'] = [];
  try {
    attributes = detail.attributes.map(({ name, type }) => ({ name, type }));
  } catch {
    // Where GeoServer keeps a schema to itself, the extent and the styles are still of use.
  }
  return { ...entryOf(layer), type, bounds: lonLatBounds, attributes, defaultStyle, styles };
}

async function describeGroup(catalog: Catalog, group: Group): Promise<LayerDescription> {
  const layers = [...reachedFrom(group)]
    .filter((member) => member.kind === 'layer')
    .slice(0, measuredMembers);
  const details = await Promise.all(layers.map((layer) => catalog.describe(layer).catch(() => undefined)));
  const boxes = details.flatMap((detail) => (detail?.lonLatBounds ? [boxRing(detail.lonLatBounds)] : []));
  const bounds = boundsOfPaths(boxes) ?? undefined;
  return { ...entryOf(group), type: 'group', bounds, attributes: [], styles: [...group.styles.keys()] };
}

function reachedFrom(group: Group): Set<Published> {
  const reached = new Set<Published>([group]);
  for (const published of reached) {
    if (published.kind === 'group') for (const member of published.members) reached.add(member.published);
  }
  return reached;
}
