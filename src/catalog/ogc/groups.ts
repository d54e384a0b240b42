import type { Logger } from 'pino';
import type { Send } from '../../upstream/model.js';
import { addTo } from '../../util/maps.js';
import { splitName, type GroupListing, type MemberListing } from '../listing.js';
import { mapFewAtOnce } from '../requests.js';
import type { MapEntry } from './capabilities.js';
import { describeLayers, drawnLayers, scopePathOf } from './drawn.js';
import { InlineStyles } from './inline.js';

/** What the capabilities show of a group. */
export interface GroupOutline {
  readonly name: string;
  readonly container: boolean;
  readonly styles: readonly string[];
  /** Only tree groups show any, and only the advertised ones. */
  readonly children: readonly MemberListing[];
}

/** What a group draws under one of its styles, flattened to layers. */
interface Flattened {
  readonly group: string;
  readonly style?: string;
  readonly layers: readonly MemberListing[];
}

export interface GroupContext {
  readonly send: Send;
  readonly log: Logger;
  /** The layers in the WMS capabilities. */
  readonly listed: ReadonlyMap<string, MapEntry>;
  /** Whether a layer or a workspace has this bare name too. */
  readonly sharesName: (name: string, kind: 'layer' | 'workspace') => boolean;
}

/** Works out groups from what they draw, since the OGC services tell neither modes nor nesting. */
export class GroupReader {
  private readonly outlines = new Map<string, GroupOutline>();
  private readonly flattened = new Map<string, Flattened[]>();
  private readonly byFirstLayer = new Map<string, Flattened[]>();
  /** Groups whose members' styles are unknown. */
  private readonly unstyled = new Set<string>();

  private readonly inlineStyles: InlineStyles;

  constructor(private readonly context: GroupContext) {
    this.inlineStyles = new InlineStyles(context.send, context.listed);
  }

  /** A group must follow the groups that it shows as children. */
  async read(outlines: readonly GroupOutline[]): Promise<GroupListing[]> {
    for (const outline of outlines) this.outlines.set(outline.name, outline);
    const drawn = await mapFewAtOnce(outlines, (outline) => this.flatten(outline));
    outlines.forEach((outline, index) => this.remember(outline, drawn[index] ?? []));
    return (await mapFewAtOnce(outlines, (outline) => this.assemble(outline))).flat();
  }

  /** The default style comes first. Empty where GeoServer does not tell. */
  private async flatten({ name, container, styles }: GroupOutline): Promise<Flattened[]> {
    if (container) return [];
    const { send, log, sharesName } = this.context;
    const shadowed = !name.includes(':') && sharesName(name, 'layer');
    if (shadowed && sharesName(name, 'workspace')) return [];
    const scopePath = shadowed ? scopePathOf(name) : '';
    const flattened: Flattened[] = [];
    for (const style of [undefined, ...styles]) {
      const drawing = { name, style, scopePath };
      const layers = await drawnLayers(send, drawing);
      if (layers) {
        flattened.push({ group: name, style, layers: await this.inlineStyles.mark(drawing, layers) });
      } else if (style === undefined) break;
    }
    if (flattened.length > 0) return flattened;

    const described = await describeLayers(send, [name], scopePath);
    const unknown = described ? "its members' styles" : 'its members';
    log.warn({ group: name }, `Without REST credentials, a layer group does not tell ${unknown}. See the setting upstreamUser`);
    this.unstyled.add(name);
    return described ? [{ group: name, layers: described.map(({ name }) => ({ kind: 'layer', name })) }] : [];
  }

  private remember({ name, children }: GroupOutline, drawn: Flattened[]): void {
    const flattened = drawn.length > 0 ? drawn : [{ group: name, layers: this.leavesOf(children) }];
    this.flattened.set(name, flattened);
    for (const one of flattened) if (one.layers[0]) addTo(this.byFirstLayer, one.layers[0].name, one);
  }

  private leavesOf(members: readonly MemberListing[]): MemberListing[] {
    return members.flatMap((member) =>
      member.kind === 'layer' ? [member] : (this.flattened.get(member.name)?.[0]?.layers ?? []),
    );
  }

  private async assemble(outline: GroupOutline): Promise<GroupListing[]> {
    const { name, container, children } = outline;
    const [main, ...variants] = this.flattened.get(name) ?? [];
    const styles = new Map<string, MemberListing[]>();
    if (container) return [{ name, mode: 'CONTAINER', members: children, styles }];
    if (!main?.layers[0]) return [];

    // An EO group shows its members and draws another layer, its root.
    const root = this.withoutDefaultStyle(main.layers[0]);
    const leaves = this.leavesOf(children);
    if (main.layers.length === 1 && leaves.length > 0 && leaves.every((leaf) => leaf.name !== root.name)) {
      return [{ name, mode: 'EO', members: children, styles, root }];
    }

    const members = await this.nest(outline, main.layers);
    for (const { style = '', layers } of variants) styles.set(style, await this.nest(outline, layers));
    const inexact = this.unstyled.has(name);
    if (children.length > 0) {
      const found = new Set(members.map((member) => `${member.kind} ${member.name}`));
      const missed = children.filter((child) => !found.has(`${child.kind} ${child.name}`));
      return [{ name, mode: 'NAMED', members: [...members, ...missed], styles, inexact }];
    }
    if (await this.areServedByName(members)) return [{ name, mode: 'SINGLE', members, styles, inexact }];
    // An opaque group is drawn whole, so all that it draws must be known.
    if (inexact) return [];
    for (const [style, drawn] of styles) styles.set(style, this.withBorrowed(drawn));
    return [{ name, mode: 'OPAQUE_CONTAINER', members: this.withBorrowed(members), styles }];
  }

  /** An opaque group takes its layers out of the capabilities, so one that is listed comes from a style group. */
  private withBorrowed(members: readonly MemberListing[]): MemberListing[] {
    const inTrees = new Set(
      [...this.outlines.values()].flatMap(({ children }) => children.map(({ name }) => name)),
    );
    return members.map((member) =>
      this.context.listed.has(member.name) && !inTrees.has(member.name)
        ? { ...member, borrowed: true }
        : member,
    );
  }

  /** Replaces each run of layers that comes from a nested group by that group. */
  private async nest(outer: GroupOutline, layers: readonly MemberListing[]): Promise<MemberListing[]> {
    const members: MemberListing[] = [];
    let next = 0;
    for (const [at, layer] of layers.entries()) {
      if (at < next) continue;
      const inner = await this.nestedAt(outer, layers, at);
      members.push(
        inner ? { kind: 'group', name: inner.group, style: inner.style } : this.withoutDefaultStyle(layer),
      );
      next = at + (inner?.layers.length ?? 1);
    }
    return members;
  }

  private async nestedAt(
    outer: GroupOutline,
    layers: readonly MemberListing[],
    at: number,
  ): Promise<Flattened | undefined> {
    const matches = (this.byFirstLayer.get(layers[at]?.name ?? '') ?? [])
      .filter(
        (inner) =>
          inner.group !== outer.name &&
          inner.layers.every((layer, offset) => isAlike(layer, layers[at + offset])),
      )
      .sort((one, other) => other.layers.length - one.layers.length);
    let outermost: Flattened | undefined;
    for (const inner of matches) {
      if (outermost && inner.layers.length < outermost.layers.length) break;
      if (!(await this.holds(outer.name, inner.group))) continue;
      if (!outermost || (await this.holds(inner.group, outermost.group))) outermost = inner;
    }
    return outermost;
  }

  /** A group's virtual service knows the groups inside it, and no others. */
  private async holds(outer: string, inner: string): Promise<boolean> {
    if (outer === inner) return false;
    const children = this.outlines.get(outer)?.children ?? [];
    if (children.length > 0) return children.some(({ kind, name }) => kind === 'group' && name === inner);
    const { send, sharesName } = this.context;
    const { workspace } = splitName(outer);
    if (workspace !== undefined && splitName(inner).workspace !== workspace) return false;
    // The path would lead to a workspace's service, or the name would mean a layer there.
    if (sharesName(outer, 'workspace') || sharesName(inner, 'layer')) return false;
    return (await describeLayers(send, [inner], scopePathOf(outer))) !== undefined;
  }

  /** Members that the capabilities leave out are either not advertised, or hidden by an opaque group. */
  private async areServedByName(members: readonly MemberListing[]): Promise<boolean> {
    const { send, listed } = this.context;
    const unlisted = members
      .filter(({ kind, name }) => kind === 'layer' && !listed.has(name))
      .map(({ name }) => name);
    return unlisted.length === 0 || (await describeLayers(send, unlisted)) !== undefined;
  }

  private withoutDefaultStyle(layer: MemberListing): MemberListing {
    const isDefault = !layer.inline && layer.style === this.context.listed.get(layer.name)?.styles[0];
    return isDefault ? { kind: 'layer', name: layer.name } : layer;
  }
}

function isAlike(one: MemberListing, other: MemberListing | undefined): boolean {
  return one.name === other?.name && (!one.style || !other.style || one.style === other.style);
}
