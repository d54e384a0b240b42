import type { MemberListing } from '../listing.js';
import type { MapEntry } from './capabilities.js';
import type { GroupOutline } from './groups.js';

export interface Outline {
  readonly layers: Map<string, MapEntry>;
  /** Each after the groups that it shows as children. */
  readonly groups: Map<string, GroupOutline>;
}

const groupStylePrefix = 'default-style-';

/** Sorts the tree of the WMS capabilities into layers and groups. What is not surely a layer counts as a group. */
export function outlineOf(entries: readonly MapEntry[]): Outline {
  const outline: Outline = { layers: new Map(), groups: new Map() };

  function visit(entry: MapEntry): MemberListing[] {
    const children = entry.children.flatMap(visit);
    const generatedStyle = entry.styles.find((style) => style.startsWith(groupStylePrefix));
    // A container has no name but the one in its generated style; a mere folder has neither.
    const name = entry.name ?? generatedStyle?.slice(groupStylePrefix.length);
    if (name === undefined) return children;
    if (
      entry.isLayer &&
      name.includes(':') &&
      children.length === 0 &&
      generatedStyle !== groupStylePrefix + name
    ) {
      outline.layers.set(name, entry);
      return [{ kind: 'layer', name }];
    }
    const styles = entry.styles.filter((style) => style !== generatedStyle);
    outline.groups.set(name, { name, container: entry.name === undefined, styles, children });
    return [{ kind: 'group', name }];
  }

  entries.forEach(visit);
  return outline;
}
