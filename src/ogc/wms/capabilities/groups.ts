import type { Catalog, Group, Published } from '../../../catalog/model.js';
import type { Bounds } from '../../../geometry/model.js';
import { overlapOf } from '../../../geometry/shapes/positions.js';
import type { Action } from '../../../policy/model.js';
import { replaceSections } from '../../capabilities/sections.js';
import { limitsArea } from '../../decision.js';
import type { OgcContext } from '../../model.js';
import { isListed } from '../../resolve.js';
import { unionOf, visibleBounds } from '../extents.js';
import { leavesOf } from '../layers/groups.js';
import type { MapLayer } from '../model.js';

export type ListedMember = Pick<MapLayer, 'layer' | 'decision'>;

/** The members of a group, in one of its styles, that the caller may know of. */
export async function listedMembers(
  group: Group,
  style: string | undefined,
  action: Action,
  { access }: OgcContext,
): Promise<{ members: ListedMember[]; complete: boolean }> {
  const leaves = leavesOf(group, style);
  const members: ListedMember[] = [];
  for (const { layer, through } of leaves) {
    const decision = await access.decide(action, layer, through);
    if (isListed(decision)) members.push({ layer, decision });
  }
  const isKnown = group.exact || (await access.isUnrestricted(action));
  return { members, complete: isKnown && members.length === leaves.length };
}

export function coversAll({
  members,
  complete,
}: {
  members: readonly ListedMember[];
  complete: boolean;
}): boolean {
  return complete && !members.some(({ decision }) => limitsArea(decision));
}

/** What the members that are left cover of a group's extent. */
export function boundsOfMembers(
  members: readonly ListedMember[],
  own: Bounds,
  boundsOf: (published: Published) => Bounds | null,
): Bounds | null {
  const union = unionOf(
    members.map(({ layer, decision }) => visibleBounds(boundsOf(layer) ?? own, decision)),
  );
  return union && overlapOf(union, own);
}

/** Capabilities give a container no name, so it is known by what it holds. */
export function containersHolding(children: readonly (readonly Published[])[], catalog: Catalog): Group[] {
  const known = children.filter((meanings) => meanings.length > 0);
  if (known.length === 0) return [];
  return [...catalog.groups.values()].filter(({ mode, members }) => {
    if (mode !== 'CONTAINER') return false;
    const held = new Set(members.map(({ published }) => published));
    return known.every((meanings) => meanings.some((published) => held.has(published)));
  });
}

/** A group with no metadata links of its own is given those of all its members. */
export function withoutMemberLinks(group: string): string {
  return replaceSections(group, 'MetadataURL|Metadata', () => '');
}
