import type { Published, Scope } from '../../catalog/model.js';
import type { OgcContext } from '../model.js';

/** The path of a service in the request's scope, such as `/topp/states/wms`. */
export function scopedPath({ workspace, published }: Scope, endpoint: string): string {
  const segments = [workspace, published?.name].filter((segment) => segment !== undefined);
  return `${segments.map((segment) => `/${encodeURIComponent(segment)}`).join('')}/${endpoint}`;
}

/**
 * What a name in the upstream's document stands for; virtual services leave out the prefix. A name that
 * the catalog does not know yet is noted as a miss, and its entry must be left out.
 */
export function listedAs(name: string, context: OgcContext): Published | undefined {
  const { catalog, scope } = context;
  const local = scope.workspace === undefined ? name : `${scope.workspace}:${name}`;
  const published =
    catalog.layers.get(local) ??
    catalog.groups.get(local) ??
    catalog.layers.get(name) ??
    catalog.groups.get(name);
  if (!published) context.noteMiss();
  return published;
}
