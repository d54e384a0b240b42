import { addTo } from '../util/maps.js';
import { xmlns } from '../xml/namespaces.js';
import { element, Markup } from '../xml/write.js';
import { allMembers, holdersIn, linkGroups, linkLayers } from './link.js';
import type { Reading } from './listing.js';
import { Memo } from './memo.js';
import type { Catalog, Group, Layer, LayerDetail, Published, Scope } from './model.js';

export interface CatalogOptions {
  readonly version: number;
  /** Milliseconds for which a layer's detail or a style is trusted. */
  readonly detailLifetime: number;
  /** Hears each name that means nothing, qualified where the scope tells how. */
  readonly onMiss?: (name: string) => void;
}

const nothing: readonly never[] = [];
const styleKey = ({ qualifiedName }: Published, style: string): string => `${qualifiedName}\0${style}`;

/** A reading, indexed so that resolving a name is one look-up. */
export class IndexedCatalog implements Catalog {
  readonly version: number;
  readonly defaultWorkspace?: string;
  readonly namespaces: ReadonlyMap<string, string>;
  readonly layers: ReadonlyMap<string, Layer>;
  readonly groups: ReadonlyMap<string, Group>;
  readonly advertisedUrls: readonly string[];
  private readonly meanings = new Map<string, Published[]>();
  private readonly holders: ReadonlyMap<Published, readonly Group[]>;
  private readonly shadowedGroups: ReadonlySet<string>;
  private readonly inlineStyles = new Map<string, string>();
  private readonly details: Memo<LayerDetail>;
  private readonly styles: Memo<string | undefined>;
  private readonly unreadStyles: Memo<boolean>;

  constructor(
    private readonly reading: Pick<Reading, 'listing' | 'describe' | 'styleBody' | 'hasStyleIn'>,
    private readonly options: CatalogOptions,
  ) {
    const { listing } = reading;
    this.version = options.version;
    this.defaultWorkspace = listing.defaultWorkspace;
    this.namespaces = listing.namespaces;
    this.advertisedUrls = listing.advertisedUrls;
    this.layers = linkLayers(listing.layers);
    this.groups = linkGroups(listing.groups, this.layers);
    this.holders = holdersIn(this.groups.values());
    this.shadowedGroups = new Set(listing.shadowedGroups);
    this.details = new Memo(options.detailLifetime);
    this.styles = new Memo(options.detailLifetime);
    this.unreadStyles = new Memo(options.detailLifetime);
    this.indexNames();
    this.indexInlineStyles();
  }

  candidates(name: string, { workspace, published }: Scope): readonly Published[] {
    const spelled = name.startsWith(':') ? name.slice(1) : name;
    const found = workspace === undefined ? this.lookUp(spelled) : this.lookUpIn(workspace, spelled);
    if (!published) return found;
    return found.filter((one) => one === published || this.groupsHolding(one).some((g) => g === published));
  }

  groupsHolding(published: Published): readonly Group[] {
    return this.holders.get(published) ?? nothing;
  }

  hasNamesake({ qualifiedName }: Layer): boolean {
    return this.groups.has(qualifiedName) || this.shadowedGroups.has(qualifiedName);
  }

  describe(layer: Layer): Promise<LayerDetail> {
    return this.details.get(layer.qualifiedName, () => this.reading.describe(layer));
  }

  hasUnreadStyle(workspace: string, name: string): Promise<boolean> {
    return this.unreadStyles.get(
      `${workspace}:${name}`,
      async () => this.reading.hasStyleIn?.(workspace, name) ?? false,
    );
  }

  styleBody(style: string, layer: Layer): Promise<string | undefined> {
    const key = styleKey(layer, style);
    return this.styles.get(
      key,
      async () => this.inlineStyles.get(key) ?? this.reading.styleBody(style, layer),
    );
  }

  private lookUp(name: string): readonly Published[] {
    const found = this.meanings.get(name);
    if (!found) this.options.onMiss?.(name);
    return found ?? nothing;
  }

  /** GeoServer would replace another workspace's prefix with the scope's; here such a name means nothing. */
  private lookUpIn(workspace: string, name: string): readonly Published[] {
    if (name.includes(':')) return name.startsWith(`${workspace}:`) ? this.lookUp(name) : nothing;
    const globalGroup = this.groups.get(name);
    if (!globalGroup) return this.lookUp(`${workspace}:${name}`);
    return [...(this.meanings.get(`${workspace}:${name}`) ?? nothing), globalGroup];
  }

  private indexInlineStyles(): void {
    for (const { published, style = '', inline } of [...this.groups.values()].flatMap(allMembers)) {
      if (inline?.xml === undefined) continue;
      const layer = element('NamedLayer', {}, new Markup(inline.xml));
      const sld = element('StyledLayerDescriptor', { version: '1.0.0', xmlns: xmlns.sld }, layer);
      this.inlineStyles.set(styleKey(published, style), sld.xml);
    }
  }

  /** In GeoServer's order: the default workspace's layer, any layer, a global group, a default-workspace group. */
  private indexNames(): void {
    const layers = [...this.layers.values()];
    const groups = [...this.groups.values()];
    const isDefault = ({ workspace }: Published): boolean =>
      workspace !== undefined && workspace === this.defaultWorkspace;
    for (const published of [...layers, ...groups]) {
      if (published.workspace !== undefined) addTo(this.meanings, published.qualifiedName, published);
    }
    const byPreference = [
      layers.filter(isDefault),
      layers.filter((layer) => !isDefault(layer)),
      groups.filter((group) => group.workspace === undefined),
      groups.filter(isDefault),
    ].flat();
    for (const published of byPreference) {
      // A bare name with a colon in it could pass for another workspace's layer.
      if (!published.name.includes(':')) addTo(this.meanings, published.name, published);
    }
  }
}
