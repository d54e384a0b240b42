import { get, request } from '../api/client.js';
import type { CatalogEntry, CatalogListing, LayerDescription } from '../api/types.js';
import { Cell, useCell } from './cell.js';
import { refreshStatus, status } from './status.js';
import { useLoad, type Loaded } from './use-load.js';

const refreshes = new Cell(0);

export async function refreshCatalog(): Promise<CatalogListing> {
  const listing = await request<CatalogListing>('POST', 'catalog/refresh');
  refreshes.set(refreshes.value + 1);
  await refreshStatus();
  return listing;
}

export function useCatalog(): Loaded<CatalogListing> {
  const { loaded, layers, groups } = useCell(status)?.catalog ?? {};
  return useLoad((signal) => get('catalog', undefined, signal), [useCell(refreshes), loaded, layers, groups]);
}

/** What to draw when nothing is chosen: a layer group is usually a whole map. */
export function showpieceOf(layers: readonly CatalogEntry[]): CatalogEntry | undefined {
  return (
    layers.find(({ mode }) => mode === 'SINGLE' || mode === 'NAMED') ??
    layers.find(({ mode }) => mode !== 'CONTAINER')
  );
}

/** Its value is never that of an earlier layer. */
export function useLayer(name: string | undefined): Loaded<LayerDescription> {
  const loaded = useLoad(
    (signal) => (name ? get<LayerDescription>('catalog/layer', { name }, signal) : undefined),
    [name, useCell(refreshes)],
  );
  return loaded.value?.qualifiedName === name ? loaded : { ...loaded, value: undefined };
}
