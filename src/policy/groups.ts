import { isTileAction } from './match.js';
import { mergeLimits } from './merge.js';
import type { Action, Nesting, Target } from './model.js';
import { combine } from './pending-area.js';
import { allLimits, type Limit, strictestMode } from './terms.js';
import type { Walk, Walks } from './walk.js';

/** The groups that bear on a layer that is asked for by name. Only maps and tiles know groups. */
export function containersOf(target: Target, action: Action, nesting: Nesting): readonly Target[] {
  if (action.service.toUpperCase() !== 'WMS' && !isTileAction(action)) return [];
  return nesting.groupsHolding(target).filter((group) => group.mode !== 'SINGLE');
}

export const isOpaque = (group: Target): boolean => group.mode === 'OPAQUE_CONTAINER';

export const isAllowed = (walk: Walk): walk is Required<Walk> => walk.limit !== undefined;

/** Narrows each role's walk of a member by the group through which it was reached. A denied group denies. */
export function throughGroup(member: Walks, group: Walks): Walks {
  const allowed = group.byRole.filter(isAllowed);
  if (allowed.length === 0) return group;
  return narrow(member, (role) => {
    const own = group.byRole[role];
    // A role that is allowed the member alone gets no further than the other roles get in the group.
    const walks = own && isAllowed(own) ? [own] : allowed;
    const { area, clipArea, catalogMode } = mergeLimits(walks.map((walk) => walk.limit));
    const limit = { area: combine('union', [area, clipArea]), clip: clipArea !== null, mode: catalogMode };
    return { walks, limit };
  });
}

/** Narrows each role's walk of a layer by the containers that the role is allowed. */
export function insideContainers(member: Walks, containers: readonly Walks[]): Walks {
  if (containers.length === 0) return member;
  return narrow(member, (role) => {
    const walks = containers.flatMap((container) => container.byRole[role] ?? []).filter(isAllowed);
    const limits = walks.map((walk) => walk.limit);
    if (limits.every((limit) => limit.area)) return { walks, limit: allLimits(limits) };
    // One container without an area shows the whole layer anyway.
    return {
      walks,
      limit: { area: null, clip: false, mode: strictestMode(limits.map(({ mode }) => mode)) },
    };
  });
}

/** Adds one more limit to each allowed walk. `limitFor` takes the index of the role. */
function narrow(member: Walks, limitFor: (role: number) => { walks: readonly Walk[]; limit: Limit }): Walks {
  const byRole = member.byRole.map((walk, role) => {
    if (!isAllowed(walk)) return walk;
    const { walks, limit } = limitFor(role);
    if (!limit.area && !limit.mode) return walk;
    const deciding = [...walk.deciding, ...walks.flatMap((each) => each.deciding)];
    return { ...walk, limit: allLimits([walk.limit, limit]), deciding };
  });
  return { ...member, byRole };
}
