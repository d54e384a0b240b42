import type { Catalog, Published } from '../../../catalog/model.js';
import { limits } from '../../../limits.js';
import type { Action, Decision } from '../../../policy/model.js';
import { Markup } from '../../../xml/write.js';
import { isUnlimited, limitsStyles } from '../../decision.js';
import type { OgcContext } from '../../model.js';
import { Challenge, Refusal } from '../../refusal.js';
import { isListed, resolveName, type Lookup, type Resolved } from '../../resolve.js';
import type { LayerRequest, MapLayer, PlannedLayer, WholeGroup } from '../model.js';
import { tooManyLayers } from '../params/layers.js';
import { groupStyle, isNameable, isShadowed, leavesOf, type Leaf } from './groups.js';

export interface Purpose extends Pick<Lookup<Published>, 'action' | 'wants'> {
  /** GeoServer words it differently in each operation. */
  readonly unknown: (name: string) => Refusal;
}

/** An entry of LAYERS, and the layers in it that the caller may see. */
export interface Expansion extends Resolved {
  readonly mapLayers: readonly MapLayer[];
  /** False if a member was left out or loses its style, or if the group may hold more than the caller may see. */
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
  { published, decision }: Resolved,
  request: LayerRequest,
  purpose: Pick<Purpose, 'action' | 'wants'>,
  context: OgcContext,
): Promise<Expansion> {
  if (published.kind === 'layer') {
    return {
      published,
      decision,
      mapLayers: [{ layer: published, decision, request, askedStyle: request.style }],
      complete: true,
    };
  }
  const style = groupStyle(published, request.style);
  const leaves = leavesOf(published, style, limits.layers);
  const { action, wants } = purpose;
  const kept: Kept[] = [];
  for (const [index, leaf] of leaves.entries()) {
    const own = await context.access.decide(action, leaf.layer, leaf.through);
    if (own.readable || (wants === 'metadata' && isListed(own))) kept.push({ leaf, index, decision: own });
    else if (own.mode === 'CHALLENGE') throw new Challenge(`${leaf.layer.qualifiedName} is denied`);
  }
  const mayGoWhole = published.exact || (await context.access.isUnrestricted(action));
  const complete = mayGoWhole && kept.length === leaves.length && !kept.some(losesStyle);
  const isUntouched = complete && kept.every(({ decision }) => isUnlimited(decision));
  const goesWhole =
    mayGoWhole &&
    !(published.exact && isSeparable(leaves, isUntouched, context.catalog)) &&
    !isShadowed(published, context.catalog);
  const whole = goesWhole
    ? { group: published, style, excludable: await excludable(leaves, context.catalog) }
    : undefined;
  const mapLayers = kept.map((one): MapLayer => {
    const { layer, style, inline } = one.leaf;
    const mapLayer = { layer, decision: one.decision, request };
    if (losesStyle(one)) return mapLayer;
    return {
      ...mapLayer,
      askedStyle: style,
      inline: style && inline?.xml ? { name: style, xml: new Markup(inline.xml) } : undefined,
      inGroup: whole && { whole, index: one.index },
    };
  });
  return { published, decision, mapLayers, complete };
}

interface Kept {
  readonly leaf: Leaf;
  readonly index: number;
  readonly decision: Decision;
}

/** No rule can list a style group's own style, and one whose text is unknown may read any attribute. */
function losesStyle({ leaf: { inline }, decision }: Kept): boolean {
  if (!inline) return false;
  return inline.xml === undefined
    ? limitsStyles(decision) || decision.attributes !== null
    : decision.allowedStyles.length > 0;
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
    count += expansion.mapLayers.length;
    if (count > limits.layers) throw tooManyLayers();
    expansions.push(expansion);
  }
  return expansions;
}

/** Whether GeoServer, given the name alone, draws just these layers in just these styles. */
export function isAsPublished(
  { published, complete }: Expansion,
  plannedLayers: readonly PlannedLayer[],
  catalog: Catalog,
): boolean {
  return (
    complete &&
    plannedLayers.every(({ keepsStyle }) => keepsStyle) &&
    (published.kind === 'layer' || !isShadowed(published, catalog))
  );
}

/**
 * Members go by their own names wherever that works, so that a group that changed upstream adds none. A style
 * group's own style is sent along only where a limit calls for it: GeoServer may not take styles from clients.
 */
function isSeparable(leaves: readonly Leaf[], isUntouched: boolean, catalog: Catalog): boolean {
  return leaves.every(
    ({ layer, inline }) =>
      isNameable(layer, catalog) && (!inline || (inline.xml !== undefined && !isUntouched)),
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
