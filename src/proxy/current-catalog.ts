import type { Catalog, CatalogSource } from '../catalog/model.js';
import { HttpRefusal, Refusal } from '../ogc/refusal.js';

/** Runs `attempt` on the current catalog, and once more on a fresher one if it was refused after missing a name. */
export async function onCurrentCatalog<T>(
  catalogs: CatalogSource,
  attempt: (catalog: Catalog, noteMiss: () => void) => Promise<T>,
): Promise<T> {
  if (!catalogs.current()) await catalogs.refreshAfterMiss();
  const catalog = catalogs.current();
  if (!catalog) {
    throw new Refusal(
      'UPSTREAM_FAILED',
      'The map server has not been reached yet, so its layers are unknown',
    );
  }
  let missed = false;
  try {
    return await attempt(catalog, () => (missed = true));
  } catch (error) {
    if (!missed || !(error instanceof Refusal || error instanceof HttpRefusal)) throw error;
    // The layer may have been published a moment ago.
    await catalogs.refreshAfterMiss();
    const fresh = catalogs.current();
    if (!fresh || fresh === catalog) throw error;
    return attempt(fresh, () => undefined);
  }
}
