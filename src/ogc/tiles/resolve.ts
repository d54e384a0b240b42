import type { Published } from '../../catalog/model.js';
import type { Action } from '../../policy/model.js';
import type { OgcContext } from '../model.js';
import { resolveName, type Lookup } from '../resolve.js';
import { expandResolved, type Expansion } from '../wms/layers/expand.js';
import type { LayerRequest } from '../wms/model.js';
import { unknownLayer } from './exception.js';
import type { Protocol } from './model.js';

export interface TileLookup extends Pick<Lookup<Published>, 'wants'> {
  readonly action: Action;
  readonly protocol: Protocol;
}

/** A container is listed by the cache, which cannot draw it. */
export function isTileable(published: Published): boolean {
  return published.kind === 'layer' || published.mode !== 'CONTAINER';
}

/** The cache knows a layer by its full name alone, or by its bare name within its workspace. */
export async function resolveTiled(
  request: LayerRequest,
  { action, wants, protocol }: TileLookup,
  context: OgcContext,
): Promise<Expansion> {
  const accepts = (published: Published): published is Published =>
    isTileable(published) &&
    (published.qualifiedName === request.name || (published.workspace ?? '') === context.scope.workspace);
  const resolved = await resolveName(request.name, { action, wants, accepts }, context);
  // Clients write `default` where the capabilities give a group's style no name.
  const isUnnamed =
    resolved?.published.kind === 'group' &&
    request.style === 'default' &&
    !resolved.published.styles.has('default');
  const expansion =
    resolved &&
    (await expandResolved(
      resolved,
      isUnnamed ? { ...request, style: undefined } : request,
      { action, wants },
      context,
    ));
  if (!expansion?.mapLayers.length) throw unknownLayer(protocol, request.name);
  context.access.requireService(action);
  return expansion;
}
