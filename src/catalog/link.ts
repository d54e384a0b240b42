import { addTo } from '../util/maps.js';
import { splitName, type GroupListing, type MemberListing } from './listing.js';
import type { Group, Layer, Member, Published } from './model.js';

export function linkLayers(names: readonly string[]): Map<string, Layer> {
  const layers = new Map<string, Layer>();
  for (const qualifiedName of [...names].sort()) {
    const { workspace, name } = splitName(qualifiedName);
    if (workspace) layers.set(qualifiedName, { kind: 'layer', workspace, name, qualifiedName });
  }
  return layers;
}

/** Turns names into objects. A member that is unknown, or that would close a cycle, is left out, and its group is inexact. */
export function linkGroups(
  listings: readonly GroupListing[],
  layers: ReadonlyMap<string, Layer>,
): Map<string, Group> {
  const waiting = new Map(listings.map((listing) => [listing.name, listing]));
  const groups = new Map<string, Group>();

  function linkGroup(qualifiedName: string): Group | undefined {
    const listing = waiting.get(qualifiedName);
    if (!listing) return groups.get(qualifiedName);
    waiting.delete(qualifiedName);
    let exact = !listing.inexact;
    const linkMembers = (members: readonly MemberListing[]): Member[] =>
      members.flatMap(({ kind, name, style, ...rest }) => {
        const published = kind === 'layer' ? layers.get(name) : linkGroup(name);
        exact &&= published !== undefined && (published.kind === 'layer' || published.exact);
        if (!published) return [];
        return [style ? { published, style, ...rest } : { published, ...rest }];
      });
    const group: Group = {
      kind: 'group',
      ...splitName(qualifiedName),
      qualifiedName,
      mode: listing.mode,
      members: linkMembers(listing.members),
      styles: new Map([...listing.styles].map(([style, members]) => [style, linkMembers(members)])),
      root: listing.root && linkMembers([listing.root])[0],
      exact,
    };
    groups.set(qualifiedName, group);
    return group;
  }

  for (const { name } of listings) linkGroup(name);
  return groups;
}

/** For each member, the groups that hold it directly or through nesting, under any of their styles. */
export function holdersIn(groups: Iterable<Group>): Map<Published, Group[]> {
  const holders = new Map<Published, Group[]>();
  for (const group of groups) {
    // A set visits what is added to it while it is iterated.
    const held = new Set<Published>([group]);
    for (const published of held) {
      if (published !== group) addTo(holders, published, group);
      if (published.kind === 'layer') continue;
      for (const member of allMembers(published)) if (!member.borrowed) held.add(member.published);
    }
  }
  return holders;
}

/** Under every style of the group. */
export function allMembers({ members, root, styles }: Group): Member[] {
  return [members, root ?? [], ...styles.values()].flat();
}
