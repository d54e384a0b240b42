import type { Published } from '../../../catalog/model.js';
import type { Bounds } from '../../../geometry/model.js';
import type { Action, Decision } from '../../../policy/model.js';
import { listedAs } from '../../capabilities/listing.js';
import type { OgcContext } from '../../model.js';
import { isListed } from '../../resolve.js';
import { listedMembers, type ListedMember } from '../../wms/capabilities/groups.js';
import { unionOf, visibleBounds } from '../../wms/extents.js';
import { isTileable } from '../resolve.js';

/** A layer or group of the cache that the caller may know of. */
export interface Listed {
  readonly published: Published;
  readonly decision: Decision;
  readonly members: readonly ListedMember[];
  readonly complete: boolean;
}

export async function listedTiled(
  name: string,
  action: Action,
  context: OgcContext,
): Promise<Listed | undefined> {
  const published = listedAs(name, context);
  if (!published || !isTileable(published)) return undefined;
  const decision = await context.access.decide(action, published);
  if (!isListed(decision)) return undefined;
  if (published.kind === 'layer') {
    return { published, decision, members: [{ layer: published, decision }], complete: true };
  }
  const listed = await listedMembers(published, undefined, action, context);
  return listed.members.length > 0 ? { published, decision, ...listed } : undefined;
}

/** What the members' areas leave of some longitudes and latitudes. */
export function boundsLeft(bounds: Bounds, members: readonly ListedMember[]): Bounds | null {
  return unionOf(members.map(({ decision }) => visibleBounds(bounds, decision)));
}
