import type { Bounds } from '../geometry/model.js';
import type { GroupMode } from '../policy/model.js';

export interface Layer {
  readonly kind: 'layer';
  readonly workspace: string;
  readonly name: string;
  /** `workspace:name` */
  readonly qualifiedName: string;
}

export interface Group {
  readonly kind: 'group';
  /** Absent for a global group. */
  readonly workspace?: string;
  readonly name: string;
  readonly qualifiedName: string;
  readonly mode: GroupMode;
  /** Bottom first. */
  readonly members: readonly Member[];
  /** The group's named styles, each with its own list of members. */
  readonly styles: ReadonlyMap<string, readonly Member[]>;
  /** What an EO group draws when it is asked for. */
  readonly root?: Member;
  /** False when GeoServer may draw more than the members, at any depth, or draw them in other styles. */
  readonly exact: boolean;
}

export interface Member {
  readonly published: Published;
  /** The style that the group assigns; absent for the member's default. */
  readonly style?: string;
  readonly inline?: InlineStyle;
  /** Drawn by way of a style group. To GeoServer, the group does not hold such a member. */
  readonly borrowed?: boolean;
}

/** A style that is written out in a style group, so that GeoServer knows it by no name. */
export interface InlineStyle {
  /** Its `UserStyle` in SLD 1.0, where known. The member's `style` is then a name for `styleBody` alone. */
  readonly xml?: string;
}

export type Published = Layer | Group;

export interface Attribute {
  readonly name: string;
  readonly type:
    'geometry' | 'string' | 'integer' | 'number' | 'boolean' | 'date' | 'time' | 'datetime' | 'other';
  /** For a geometry: `Point`, `MultiPolygon`, `Geometry` and so on. */
  readonly geometryType?: string;
  /** GeoServer returns a mandatory attribute even when it was not asked for. */
  readonly mandatory: boolean;
}

export interface LayerDetail {
  /** `remote` is a cascaded WMS or WMTS layer. */
  readonly type: 'vector' | 'raster' | 'remote';
  /** The declared CRS; absent when it has no EPSG code. */
  readonly srid?: number;
  readonly lonLatBounds?: Bounds;
  /**
   * In schema order; empty unless the layer is a vector. Reading it, `geometry` or `dimensions` throws
   * an `UpstreamError` where the upstream keeps a vector's schema to itself, so read them only at need.
   */
  readonly attributes: readonly Attribute[];
  /** The name of the default geometry. */
  readonly geometry?: string;
  /** Style names carry their workspace prefix, if they have one. */
  readonly defaultStyle?: string;
  readonly styles: readonly string[];
  readonly queryable: boolean;
  /**
   * The attributes behind TIME, ELEVATION and custom dimensions, by lower-case dimension name. Without
   * REST, all that could be.
   */
  readonly dimensions: ReadonlyMap<string, readonly string[]>;
  /** Whether a CQL filter has any effect: true for vectors and mosaics, false for a plain raster. */
  readonly filterable: boolean;
}

/** What a virtual service narrows a request to: `/{workspace}/wms`, `/{workspace}/{layer}/wms`, `/{group}/wms`. */
export interface Scope {
  readonly workspace?: string;
  readonly published?: Published;
}

/** What the upstream published at one moment. Immutable apart from the lazily loaded detail. */
export interface Catalog {
  /** Changes whenever the content does, for the keys of caches. */
  readonly version: number;
  readonly defaultWorkspace?: string;
  /** Workspace name to namespace URI. */
  readonly namespaces: ReadonlyMap<string, string>;
  /** Both by qualified name. */
  readonly layers: ReadonlyMap<string, Layer>;
  readonly groups: ReadonlyMap<string, Group>;
  /** Bases that the upstream writes into its links, such as a configured proxy base URL. */
  readonly advertisedUrls: readonly string[];
  /**
   * Everything that a name, bare or qualified, can mean in a scope, in GeoServer's order of
   * preference. A list, so that a hidden layer need not shadow a visible one.
   */
  candidates(name: string, scope: Scope): readonly Published[];
  /** The groups that hold it, directly or through nesting. */
  groupsHolding(published: Published): readonly Group[];
  /** Whether a group may have the layer's qualified name. */
  hasNamesake(layer: Layer): boolean;
  /** Rejects when the upstream cannot tell. */
  describe(layer: Layer): Promise<LayerDetail>;
  /**
   * The SLD text of a style, named as in `LayerDetail.styles`, to learn what it reads and not to draw
   * with. `undefined` if there is none, or none that can be read. Rejects when the upstream fails.
   */
  styleBody(style: string, layer: Layer): Promise<string | undefined>;
  /** Whether the workspace, or the server as a whole, has a style of this bare name that `styleBody` cannot read. */
  hasUnreadStyle(workspace: string, name: string): Promise<boolean>;
}

/** Keeps the catalog fresh. */
export interface CatalogSource {
  /** The last good copy; `undefined` until one is loaded. */
  current(): Catalog | undefined;
  /** Reads everything anew, and forgets the lazily loaded detail. */
  refresh(): Promise<Catalog>;
  /** Looks for the names that `candidates` did not find, at a bounded rate. Never rejects. */
  refreshAfterMiss(): Promise<void>;
}
