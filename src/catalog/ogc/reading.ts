import type { Logger } from 'pino';
import type { Send } from '../../upstream/model.js';
import { splitName, type GroupListing, type Listing, type MemberListing, type Reading } from '../listing.js';
import type { Layer, LayerDetail } from '../model.js';
import { mapFewAtOnce } from '../requests.js';
import {
  readCoverageNames,
  readDefaultNamespace,
  readFeatureTypes,
  readMapEntries,
  readSequence,
  readTileLayerNames,
} from './capabilities.js';
import { describeLayer, type Facts } from './detail.js';
import { GroupReader, type GroupOutline } from './groups.js';
import { outlineOf } from './outline.js';
import { attachedStyle, hasStyleIn, styleFromLegend, stylesOfUnlisted } from './styles.js';
import { identify } from './unlisted.js';

/** The tile cache's list has some ten entries a layer. */
const maxLayersForTileList = 5_000;
const maxUnlistedAtOnce = 500;

/**
 * Reads the catalog from the three capabilities documents, and a request or two per group.
 * @param unlisted Names that an earlier reading found beyond the capabilities.
 */
export async function readOverOgc(send: Send, log: Logger, unlisted: readonly string[]): Promise<Reading> {
  const sequence = await readSequence(send);
  const [wms, wfs, coverages, defaultUri] = await Promise.all([
    readMapEntries(send),
    readFeatureTypes(send),
    readCoverageNames(send),
    readDefaultNamespace(send),
  ]);
  const { layers, groups } = outlineOf(wms.entries);
  const reading = new OgcReading(send, log, {
    sequence,
    defaultUri,
    facts: { maps: layers, featureTypes: wfs.entries, coverages },
    declared: wfs.namespaces,
    advertisedUrls: [...new Set([wms.base, wfs.base].flatMap((base) => base ?? []))],
  });
  reading.extend([...layers.keys(), ...wfs.entries.keys(), ...coverages], []);
  // The capabilities leave out a group inside a single group, but the tile cache lists it.
  const mayNest = groups.size > 0 && layers.size <= maxLayersForTileList;
  await reading.add([...groups.values()], [...unlisted, ...(mayNest ? await readTileLayerNames(send) : [])]);
  return reading;
}

interface Documents {
  readonly sequence?: string;
  readonly facts: Facts;
  /** The namespaces that the WFS capabilities declare: every workspace, and those of the standards. */
  readonly declared: ReadonlyMap<string, string>;
  readonly defaultUri?: string;
  readonly advertisedUrls: readonly string[];
}

const standardNamespace =
  /^http:\/\/www\.(opengis\.net|w3\.org)\/|^http:\/\/inspire\.ec\.europa\.eu\/schemas\/(common|inspire_)/;

class OgcReading implements Reading {
  readonly via = 'ogc';
  readonly sequence?: string;
  readonly facts: Facts;
  readonly unlisted = {
    names: new Set<string>(),
    discover: (names: readonly string[]) => this.add([], names),
  };
  listing: Listing;
  private readonly bareNames = new Set<string>();
  private readonly groupReader: GroupReader;
  private styleOwners?: ReadonlyMap<string, string>;

  constructor(
    private readonly send: Send,
    log: Logger,
    { sequence, facts, declared, defaultUri, advertisedUrls }: Documents,
  ) {
    this.sequence = sequence;
    this.facts = facts;
    const workspaces = [...declared].filter(([, uri]) => !standardNamespace.test(uri));
    const defaultWorkspace = workspaces.find(([, uri]) => uri === defaultUri)?.[0];
    this.listing = {
      defaultWorkspace,
      namespaces: new Map(workspaces),
      layers: [],
      groups: [],
      advertisedUrls,
    };
    this.groupReader = new GroupReader({
      send,
      log,
      listed: facts.maps,
      sharesName: (name, kind) => (kind === 'layer' ? this.bareNames : this.listing.namespaces).has(name),
    });
  }

  /** Reads groups, and whatever the other names turn out to mean. Tells whether the listing grew. */
  async add(outlines: readonly GroupOutline[], names: readonly string[]): Promise<boolean> {
    const { layers, groups } = this.listing;
    const known = new Set([...layers, ...[...groups, ...outlines].map(({ name }) => name)]);
    const asked = [...new Set(names)].filter((name) => !known.has(name)).slice(0, maxUnlistedAtOnce);
    const foundLayers: string[] = [];
    const allOutlines = [...outlines];
    for (const found of await mapFewAtOnce(asked, (name) => identify(this.send, name, this.listing))) {
      if (!found || known.has(found.name)) continue;
      known.add(found.name);
      this.unlisted.names.add(found.name);
      if (found.kind === 'layer') foundLayers.push(found.name);
      else allOutlines.push({ name: found.name, container: false, styles: [], children: [] });
    }
    if (foundLayers.length + allOutlines.length === 0) return false;

    this.extend(foundLayers, []);
    const read = await this.groupReader.read(allOutlines);
    // What draws itself is a layer after all, or a group that a layer of its name makes unreachable.
    const real = read.filter((group) => layersIn(group).every(({ name }) => name !== group.name));
    this.extend(
      read.flatMap(layersIn).map(({ name }) => name),
      real,
    );
    const realNames = new Set(real.map(({ name }) => name));
    const shadowed = outlines.map(({ name }) => name).filter((name) => !realNames.has(name));
    if (shadowed.length > 0) this.listing = { ...this.listing, shadowedGroups: shadowed };
    return true;
  }

  currentSequence(): Promise<string | undefined> {
    return readSequence(this.send);
  }

  describe({ qualifiedName }: Layer): Promise<LayerDetail> {
    return describeLayer(this.send, this.facts, qualifiedName);
  }

  hasStyleIn(workspace: string, name: string): Promise<boolean> {
    return hasStyleIn(this.send, workspace, name);
  }

  async styleBody(style: string, layer: Layer): Promise<string | undefined> {
    const { send, facts } = this;
    const name = layer.qualifiedName;
    const attached = facts.maps.get(name)?.styles ?? (await stylesOfUnlisted(send, name));
    this.styleOwners ??= new Map(
      [...facts.maps].flatMap(([owner, { styles }]) => styles.map((one) => [one, owner])),
    );
    const owner = attached.includes(style) ? name : this.styleOwners.get(style);
    const body = owner && (await attachedStyle(send, style, owner));
    if (body) return body;

    // A legend does not show all of a style, so it is trusted only for a pairing that an administrator made.
    const isPaired = (member: MemberListing): boolean => member.name === name && member.style === style;
    if (!this.listing.groups.some((group) => layersIn(group).some(isPaired))) return undefined;
    const attributes = (await this.describe(layer)).attributes.map((attribute) => attribute.name);
    return styleFromLegend(send, { style, attributes, layer: attached.length > 0 ? name : undefined });
  }

  extend(layers: readonly string[], groups: readonly GroupListing[]): void {
    const namespaces = new Map(this.listing.namespaces);
    for (const name of layers) this.bareNames.add(splitName(name).name);
    for (const name of [...layers, ...groups.map((group) => group.name)]) {
      const { workspace } = splitName(name);
      // With WFS off the URI is unknown, and nothing needs it.
      if (workspace && !namespaces.has(workspace)) namespaces.set(workspace, workspace);
    }
    this.listing = {
      ...this.listing,
      namespaces,
      layers: [...new Set([...this.listing.layers, ...layers])],
      groups: [...this.listing.groups, ...groups],
    };
  }
}

function layersIn({ members, styles, root }: GroupListing): MemberListing[] {
  return [members, root ?? [], ...styles.values()].flat().filter(({ kind }) => kind === 'layer');
}
