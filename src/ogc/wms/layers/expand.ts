import type { Catalog, Published } from '../../../catalog/model.js';
import { limits } from '../../../limits.js';
import type { Action } from '../../../policy/model.js';
import type { OgcContext } from '../../model.js';
import { Challenge, Refusal } from '../../refusal.js';
import { isListed, resolveName, type Lookup, type Resolved } from '../../resolve.js';
import type { LayerRequest, Member, Slot, WholeGroup } from '../model.js';
import { tooManyLayers } from '../parse/layers.js';
import { groupStyle, isNameable, isShadowed, leavesOf, type Leaf } from './groups.js';

export interface Purpose extends Pick<Lookup<Published>, 'action' | 'wants'> {
  /** GeoServer words it differently in each operation. */
  readonly unknown: (name: string) => Refusal;
}

/** An entry of LAYERS, and the layers in it that the caller may see. */
export interface Expansion extends Resolved {
  readonly members: readonly Member[];
  /** False if a member was left out. */
  readonly complete: boolean;
}

function layerNotFound(name: string): Refusal {
  return new Refusal('PARAMETER_INVALID', `Could not find layer ${name}`, {
    ogcCode: 'LayerNotDefined',
    locator: 'layers',
  });
}

export function toDraw(action: Action): Purpose {
  return { action, wants: 'data', unknown: layerNotFound };
}

const isRequestable = (published: Published): published is Published =>
  published.kind === 'layer' || published.mode !== 'CONTAINER';

export async function expand(
  request: LayerRequest,
  purpose: Purpose,
  context: OgcContext,
): Promise<Expansion> {
  const { action, wants } = purpose;
  const resolved = await resolveName(request.name, { action, wants, accepts: isRequestable }, context);
  if (!resolved) throw purpose.unknown(request.name);
  return expandResolved(resolved, request, purpose, context);
}

export async function expandResolved(
  { published, verdict }: Resolved,
  request: LayerRequest,
  purpose: Pick<Purpose, 'action' | 'wants'>,
  context: OgcContext,
): Promise<Expansion> {
  if (published.kind === 'layer') {
    return {
      published,
      verdict,
      members: [{ layer: published, verdict, request, style: request.style }],
      complete: true,
    };
  }
  const style = groupStyle(published, request.style);
  const leaves = leavesOf(published, style, limits.layers);
  const goesWhole = !isSeparable(leaves, context.catalog) && !isShadowed(published, context.catalog);
  const whole = goesWhole
    ? { group: published, style, excludable: await excludable(leaves, context.catalog) }
    : undefined;
  const members: Member[] = [];
  for (const [index, { layer, style, through }] of leaves.entries()) {
    const own = await context.access.decide(purpose.action, layer, through);
    if (own.readable || (purpose.wants === 'metadata' && isListed(own))) {
      members.push({ layer, verdict: own, request, style, seat: whole && { whole, index } });
    } else if (own.mode === 'CHALLENGE') throw new Challenge(`${layer.qualifiedName} is denied`);
  }
  return { published, verdict, members, complete: members.length === leaves.length };
}

export async function expandAll(
  requests: readonly LayerRequest[],
  purpose: Purpose,
  context: OgcContext,
): Promise<Expansion[]> {
  const expansions: Expansion[] = [];
  let count = 0;
  for (const request of requests) {
    const expansion = await expand(request, purpose, context);
    count += expansion.members.length;
    if (count > limits.layers) throw tooManyLayers();
    expansions.push(expansion);
  }
  return expansions;
}

/** Whether GeoServer, given the name alone, draws just these layers in just these styles. */
export function isAsPublished(
  { published, complete }: Expansion,
  slots: readonly Slot[],
  catalog: Catalog,
): boolean {
  return (
    complete &&
    slots.every(({ keepsStyle }) => keepsStyle) &&
    (published.kind === 'layer' || !isShadowed(published, catalog))
  );
}

/** Members go by their own names wherever that works, so that a group that changed upstream adds none. */
function isSeparable(leaves: readonly Leaf[], catalog: Catalog): boolean {
  return leaves.every(
    ({ layer, through }) => through.every(({ exact }) => exact) && isNameable(layer, catalog),
  );
}

function excludable(leaves: readonly Leaf[], catalog: Catalog): Promise<WholeGroup['excludable']> {
  return Promise.all(
    leaves.map(({ layer }) =>
      catalog
        .describe(layer)
        .then(({ filterable }) => filterable)
        .catch(() => false),
    ),
  );
}
