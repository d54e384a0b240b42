import type { Filter } from '../filter/model.js';
import type { Area } from '../geometry/model.js';

export const accessTypes = ['ALLOW', 'DENY', 'LIMIT'] as const;
/** Strictest first. */
export const catalogModes = ['HIDE', 'MIXED', 'CHALLENGE'] as const;
/** Narrowest first. */
export const attributeAccesses = ['NONE', 'READONLY', 'READWRITE'] as const;
export const spatialFilterTypes = ['INTERSECT', 'CLIP'] as const;
export const layerTypes = ['VECTOR', 'RASTER', 'LAYERGROUP'] as const;

export type AccessType = (typeof accessTypes)[number];
export type CatalogMode = (typeof catalogModes)[number];
export type AttributeAccess = (typeof attributeAccesses)[number];
export type SpatialFilterType = (typeof spatialFilterTypes)[number];
export type LayerType = (typeof layerTypes)[number];

/** What a rule applies to. An absent field means "any"; `''` and `'*'` are never stored. */
export interface RuleMatch {
  readonly userName?: string;
  readonly roleName?: string;
  readonly instance?: string;
  /** IPv4 or IPv6 CIDR. */
  readonly addressRange?: string;
  /** yyyy-MM-dd, exclusive. */
  readonly validAfter?: string;
  readonly validBefore?: string;
  readonly service?: string;
  readonly request?: string;
  readonly subfield?: string;
  readonly workspace?: string;
  readonly layer?: string;
}

export interface RuleLimits {
  /** EWKT, as it was written. */
  readonly allowedArea?: string;
  readonly spatialFilterType?: SpatialFilterType;
  readonly catalogMode?: CatalogMode;
}

export interface AttributeRule {
  readonly name: string;
  readonly dataType?: string;
  readonly access: AttributeAccess;
}

export interface LayerDetails extends RuleLimits {
  readonly layerType?: LayerType;
  readonly defaultStyle?: string;
  /** ECQL, as it was written. */
  readonly cqlFilterRead?: string;
  readonly cqlFilterWrite?: string;
  readonly allowedStyles?: readonly string[];
  readonly attributes?: readonly AttributeRule[];
}

/** A rule apart from its identity and its place in the list. */
export interface RuleContent extends RuleMatch {
  readonly access: AccessType;
  readonly limits?: RuleLimits;
  readonly layerDetails?: LayerDetails;
}

export interface Rule extends RuleContent {
  readonly id: number;
  readonly priority: number;
}

export interface AdminRuleContent extends Pick<
  RuleMatch,
  'userName' | 'roleName' | 'instance' | 'addressRange' | 'workspace'
> {
  readonly access: 'ADMIN' | 'USER';
}

export interface AdminRule extends AdminRuleContent {
  readonly id: number;
  readonly priority: number;
}

export const aclKinds = ['layers', 'services', 'rest'] as const;
export type AclKind = (typeof aclKinds)[number];

/** One of GeoServer's own rules, as its REST API shows it: `topp.*.r` and `A,B`. */
export interface AclRule {
  readonly resource: string;
  readonly roles: string;
}

export interface Acl extends Readonly<Record<AclKind, readonly AclRule[]>> {
  readonly catalogMode: CatalogMode;
}

/** Who asks, from where and when. */
export interface Caller {
  /** Absent for an anonymous caller. */
  readonly user?: string;
  /** An administrator has `ROLE_ADMINISTRATOR` among them. */
  readonly roles: readonly string[];
  readonly instance?: string;
  readonly ip?: string;
  /** The UTC day, yyyy-MM-dd. */
  readonly date: string;
}

export interface Action {
  readonly service: string;
  readonly request: string;
  readonly subfield?: string;
  /** Marks a WMS request to the tile cache. WMTS and TMS are tile services without it. */
  readonly tile?: boolean;
}

/** A layer or a group as rules name it: `layer` has no prefix, and a global group has no workspace. */
export type Resource = Pick<RuleMatch, 'workspace' | 'layer'>;

export const groupModes = ['SINGLE', 'NAMED', 'CONTAINER', 'OPAQUE_CONTAINER', 'EO'] as const;
export type GroupMode = (typeof groupModes)[number];

/** What the engine needs to know of a layer or a group. */
export interface Target {
  readonly kind: 'layer' | 'group';
  readonly workspace?: string;
  readonly name: string;
  readonly mode?: GroupMode;
  readonly root?: { readonly published: Target };
}

export interface Nesting {
  /** The groups that hold it, directly or through nesting. */
  groupsHolding(target: Target): readonly Target[];
}

/**
 * What a caller may do with one layer or group, by both rule systems. `null` and the empty list mean
 * "no such limit".
 */
export interface Decision {
  readonly grant: 'ALLOW' | 'DENY';
  /** False when the grant is DENY or the read filter is EXCLUDE. */
  readonly readable: boolean;
  /** Whether GeoServer's layer ACL lets the caller write. The write filter still applies. */
  readonly writable: boolean;
  readonly readFilter: Filter | null;
  readonly writeFilter: Filter | null;
  /** Features that meet it are returned whole. */
  readonly area: Area | null;
  /** Features that meet only this are cut to it. */
  readonly clipArea: Area | null;
  /** Where a feature may be put, if that differs from where the caller may look. `null` for anywhere. */
  readonly writeArea?: Area | null;
  /** An unlisted attribute is NONE, the geometry included. */
  readonly attributes: ReadonlyMap<string, AttributeAccess> | null;
  readonly allowedStyles: readonly string[];
  readonly defaultStyle: string | null;
  /**
   * Every style that one of the rules names, the defaults first. Each stays the caller's, even where another
   * role lifts the list or the default, and may read hidden attributes.
   */
  readonly namedStyles: readonly string[];
  /** The mode that the rules set. */
  readonly catalogMode: CatalogMode | null;
  /** How a refusal looks: the rules' mode, else the global one. */
  readonly mode: CatalogMode;
  /** The rules that decided. */
  readonly ruleIds: readonly number[];
  /** For the log: why a stored rule could not be applied, and so denied. */
  readonly fault?: string;
}
