import type { GroupMode } from '../policy/model.js';
import type { Layer, LayerDetail, Member } from './model.js';

/** What the upstream publishes, by qualified names alone. */
export interface Listing {
  readonly defaultWorkspace?: string;
  readonly namespaces: ReadonlyMap<string, string>;
  readonly layers: readonly string[];
  readonly groups: readonly GroupListing[];
  /** Names that may be those of further groups, which could not be read because a layer has the same name. */
  readonly shadowedGroups?: readonly string[];
  readonly advertisedUrls: readonly string[];
}

export interface GroupListing {
  readonly name: string;
  readonly mode: GroupMode;
  readonly members: readonly MemberListing[];
  readonly styles: ReadonlyMap<string, readonly MemberListing[]>;
  readonly root?: MemberListing;
  readonly inexact?: boolean;
}

export interface MemberListing extends Omit<Member, 'published'> {
  readonly kind: 'layer' | 'group';
  readonly name: string;
}

/** One reading of the upstream's catalog, over REST or over OGC. */
export interface Reading {
  readonly via: 'rest' | 'ogc';
  readonly listing: Listing;
  /** Plain data beyond the listing that `describe` answers from. */
  readonly facts?: unknown;
  /** GeoServer's count of configuration changes at the start of the reading, where it tells. */
  readonly sequence?: string;
  currentSequence(): Promise<string | undefined>;
  describe(layer: Layer): Promise<LayerDetail>;
  styleBody(style: string, layer: Layer): Promise<string | undefined>;
  /** Present where `styleBody` does not know every style. */
  hasStyleIn?(workspace: string, name: string): Promise<boolean>;
  /** Present where the listing may be incomplete. */
  readonly unlisted?: Unlisted;
}

export interface Unlisted {
  /** The names that were found so far. */
  readonly names: ReadonlySet<string>;
  /** Asks for each name, and tells whether the listing grew. */
  discover(names: readonly string[]): Promise<boolean>;
}

export function splitName(qualifiedName: string): { workspace?: string; name: string } {
  const colon = qualifiedName.indexOf(':');
  if (colon === -1) return { name: qualifiedName };
  return { workspace: qualifiedName.slice(0, colon), name: qualifiedName.slice(colon + 1) };
}
