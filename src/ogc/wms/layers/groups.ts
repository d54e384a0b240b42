import { allMembers } from '../../../catalog/link.js';
import type { Catalog, Group, Layer, Member } from '../../../catalog/model.js';
import { tooManyLayers } from '../params/layers.js';
import { noSuchStyle } from './styles.js';

export interface Leaf extends Pick<Member, 'style' | 'inline'> {
  readonly layer: Layer;
  /** Outermost first. */
  readonly through: readonly Group[];
}

/** `undefined` for the default, which capabilities list under a generated name. */
export function groupStyle(group: Group, style: string | undefined): string | undefined {
  const { name, qualifiedName } = group;
  if (
    style === undefined ||
    style === `default-style-${qualifiedName}` ||
    style === `default-style-${name}`
  ) {
    return undefined;
  }
  if (!group.styles.has(style)) throw noSuchStyle(style);
  return style;
}

/** The layers that a group draws, bottom first. */
export function leavesOf(group: Group, style: string | undefined, limit = Infinity): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (holder: Group, holderStyle: string | undefined, through: readonly Group[]): void => {
    for (const { published, style, inline } of drawnMembers(holder, holderStyle)) {
      if (published.kind === 'layer') leaves.push({ layer: published, style, inline, through });
      else if (!through.includes(published)) visit(published, style, [...through, published]);
      if (leaves.length > limit) throw tooManyLayers();
    }
  };
  visit(group, style, [group]);
  return leaves;
}

function drawnMembers(group: Group, style: string | undefined): readonly Member[] {
  if (group.mode === 'EO' && group.root) return [group.root];
  return (style === undefined ? undefined : group.styles.get(style)) ?? group.members;
}

/** Whether a style group is known to be in it, at any depth. */
export function hasStyleGroup(group: Group): boolean {
  return allMembers(group).some(
    ({ published, inline, borrowed }) =>
      inline || borrowed || (published.kind === 'group' && hasStyleGroup(published)),
  );
}

/** GeoServer serves a layer that only opaque groups hold through those groups alone. */
export function isNameable(layer: Layer, catalog: Catalog): boolean {
  const holders = catalog.groupsHolding(layer).filter(({ mode }) => mode !== 'SINGLE');
  return holders.length === 0 || holders.some(({ mode }) => mode !== 'OPAQUE_CONTAINER');
}

/** GeoServer takes the name of a global group for a layer of that name, in any workspace. */
export function isShadowed(group: Group, catalog: Catalog): boolean {
  return catalog.candidates(group.qualifiedName, {})[0] !== group;
}
