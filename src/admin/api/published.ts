import type { Catalog, CatalogSource, Published } from '../../catalog/model.js';
import { messageOf } from '../../text/input-error.js';
import { remember } from '../../util/maps.js';
import { HttpError } from '../http/errors.js';
import type { CatalogEntry } from './shapes/catalog.js';

export const catalogErrors = { 503: 'The catalog has not been loaded yet' };
export const layerErrors = { ...catalogErrors, 404: 'There is no such layer', 502: 'GeoServer failed' };

export function loadedCatalog(catalogs: CatalogSource): Catalog {
  const catalog = catalogs.current();
  if (!catalog) throw new HttpError(503, 'GeoServer has not been reached yet, so its layers are unknown');
  return catalog;
}

export function publishedAs(catalog: Catalog, name: string): Published {
  const published = catalog.layers.get(name) ?? catalog.groups.get(name);
  if (!published) throw new HttpError(404, `GeoServer publishes no layer ${name}`);
  return published;
}

const sortedByCatalog = new WeakMap<Catalog, Published[]>();
const collator = new Intl.Collator('en', { numeric: true });

export function allPublished(catalog: Catalog): readonly Published[] {
  return remember(sortedByCatalog, catalog, () =>
    [...catalog.layers.values(), ...catalog.groups.values()].sort((a, b) =>
      collator.compare(a.qualifiedName, b.qualifiedName),
    ),
  );
}

export function entryOf(published: Published): CatalogEntry {
  const { kind, workspace, name, qualifiedName } = published;
  return { kind, workspace, name, qualifiedName, mode: kind === 'group' ? published.mode : undefined };
}

/** An administrator may read why GeoServer failed. */
export function blameUpstream(cause: unknown): never {
  if (cause instanceof HttpError) throw cause;
  throw new HttpError(502, `GeoServer gave no usable answer: ${messageOf(cause)}`, { cause });
}
