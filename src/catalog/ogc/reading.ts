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
} from './capabilities.js';
import { describeLayer, type Facts } from './detail.js';
import { GroupReader, type GroupOutline } from './groups.js';
import { outlineOf } from './outline.js';
import { attachedStyle, styleFromLegend, stylesOfUnlisted } from './styles.js';
import { identify } from './unlisted.js';

/** Reads the catalog from the three capabilities documents, and a request or two per group. */
export async function readOverOgc(send: Send, log: Logger): Promise<Reading> {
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
  await reading.add([...layers.keys(), ...wfs.entries.keys(), ...coverages], [...groups.values()]);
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
    discover: (names: readonly string[]) => this.discover(names),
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

  async add(layers: readonly string[], outlines: readonly GroupOutline[]): Promise<void> {
    this.extend(layers, []);
    const read = await this.groupReader.read(outlines);
    const members = read.flatMap(layersIn).map(({ name }) => name);
    // What draws itself is a layer after all, or a group that a layer of its name makes unreachable.
    this.extend(
      members,
      read.filter((group) => layersIn(group).every(({ name }) => name !== group.name)),
    );
  }

  currentSequence(): Promise<string | undefined> {
    return readSequence(this.send);
  }

  describe({ qualifiedName }: Layer): Promise<LayerDetail> {
    return describeLayer(this.send, this.facts, qualifiedName);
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

  private async discover(names: readonly string[]): Promise<boolean> {
    const before = this.listing;
    const known = new Set([...before.layers, ...before.groups.map(({ name }) => name)]);
    const identified = await mapFewAtOnce(names, (name) => identify(this.send, name, before));
    const found = new Map(
      identified.flatMap((one) => (one && !known.has(one.name) ? [[one.name, one.kind]] : [])),
    );
    if (found.size === 0) return false;
    const named = (kind: string): string[] => [...found.keys()].filter((name) => found.get(name) === kind);
    await this.add(
      named('layer'),
      named('group').map((name) => ({ name, container: false, styles: [], children: [] })),
    );
    for (const name of found.keys()) this.unlisted.names.add(name);
    return true;
  }

  private extend(layers: readonly string[], groups: readonly GroupListing[]): void {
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
