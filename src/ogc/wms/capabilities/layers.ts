import type { Group, Layer, Published } from '../../../catalog/model.js';
import { world } from '../../../geometry/crs/longitude.js';
import type { Bounds } from '../../../geometry/model.js';
import type { Action, Decision } from '../../../policy/model.js';
import { listedAs } from '../../capabilities/listing.js';
import { firstText, rewriteSections, type Part, type Section } from '../../capabilities/sections.js';
import { isUnlimited, limitsArea, limitsStyles } from '../../decision.js';
import type { OgcContext } from '../../model.js';
import { isListed } from '../../resolve.js';
import { unionOf, visibleBounds } from '../extents.js';
import { withVisibleDimensions } from './dimensions.js';
import { lonLatBoundsOf, withBounds } from './extents.js';
import {
  boundsOfMembers,
  containersHolding,
  coversAll,
  listedMembers,
  withoutMemberLinks,
} from './groups.js';
import { Inspector } from './inspector.js';
import { withOfferedStyles } from './styles.js';

/** A `Layer` element of the upstream's document. */
interface Node {
  /** Its text up to the first nested layer: all of it, if there is none. */
  readonly head: string;
  readonly tail: string;
  readonly isNamed: boolean;
  /** What it stands for: nothing if the catalog does not know, and several if it cannot tell. */
  readonly meanings: readonly Published[];
  readonly children: readonly Node[];
}

/** What is left of a node for one caller. */
interface Kept {
  readonly node: Node;
  readonly head: string;
  readonly children: readonly Kept[];
  /** Whether it, and all below it, covers the ground that it did. */
  readonly intact: boolean;
}

/** Rewrites the tree of layers for one caller. */
export class LayerTree {
  private readonly heads = new Map<Published, string>();
  private readonly inspector: Inspector;

  constructor(
    private readonly action: Action,
    private readonly context: OgcContext,
  ) {
    this.inspector = new Inspector(context);
  }

  async filter(section: Section): Promise<string> {
    const root = this.read(section);
    // The service of one layer or group may make that the root.
    const kept = root.isNamed ? await this.keep(root) : [await this.keepRoot(root)];
    const xml = kept.map(write).join('');
    return kept.length === 1 ? xml : `<Layer><Title/>${xml}</Layer>`;
  }

  private read({ parts }: Section): Node {
    const texts = parts.filter((part) => typeof part === 'string');
    const children = parts.filter((part: Part) => typeof part !== 'string').map((child) => this.read(child));
    const [head = ''] = texts;
    const name = firstText(head.slice(0, head.indexOf('<Title')), 'Name');
    const named = name === undefined ? undefined : listedAs(name, this.context);
    const held = children.map(({ meanings }) => meanings);
    const own = named ? [named] : [];
    const meanings = name === undefined ? containersHolding(held, this.context.catalog) : own;
    if (named) this.heads.set(named, head);
    return {
      head,
      tail: children.length > 0 ? (texts.at(-1) ?? '') : '',
      isNamed: name !== undefined,
      meanings,
      children,
    };
  }

  private async keepChildren({ children }: Node): Promise<Kept[]> {
    const kept = (await Promise.all(children.map((child) => this.keep(child)))).flat();
    // What moves up from a hidden group may be there already.
    const seen = new Set<Published | undefined>();
    return kept.filter(({ node: { isNamed, meanings } }) => {
      if (!isNamed) return true;
      const isNew = !seen.has(meanings[0]);
      seen.add(meanings[0]);
      return isNew;
    });
  }

  /** A hidden group does not hide its members, which take its place. */
  private async keep(node: Node): Promise<Kept[]> {
    const [published] = node.meanings;
    if (!node.isNamed) return this.keepContainer(node);
    const decision = published && (await this.context.access.decide(this.action, published));
    if (!decision || !isListed(decision)) return node.children.length > 0 ? this.keepChildren(node) : [];
    if (published.kind === 'group') return this.keepGroup(node, published);
    if (isUnlimited(decision)) return [{ node, head: node.head, children: [], intact: true }];
    return [
      {
        node,
        head: await this.limitedHead(node.head, published, decision),
        children: [],
        intact: !limitsArea(decision),
      },
    ];
  }

  private async limitedHead(head: string, layer: Layer, decision: Decision): Promise<string> {
    let xml = head;
    if (limitsArea(decision)) xml = withBounds(xml, visibleBounds(lonLatBoundsOf(xml) ?? world, decision));
    if (limitsStyles(decision) || decision.attributes) {
      xml = await withOfferedStyles(xml, layer, decision, this.inspector);
    }
    return xml.includes('<Dimension') ? withVisibleDimensions(xml, layer, decision, this.inspector) : xml;
  }

  private async keepGroup(node: Node, group: Group): Promise<Kept[]> {
    const children = await this.keepChildren(node);
    const listed = await listedMembers(group, undefined, this.action, this.context);
    if (listed.members.length === 0) return children;
    let head = group.styles.size > 0 ? await this.withDrawableStyles(node.head, group) : node.head;
    if (!listed.complete) head = withoutMemberLinks(head);
    const intact = coversAll(listed);
    if (!intact) {
      const boundsOf = (member: Published): Bounds | null => lonLatBoundsOf(this.heads.get(member) ?? '');
      head = withBounds(head, boundsOfMembers(listed.members, lonLatBoundsOf(head) ?? world, boundsOf));
    }
    // An EO group shows the dimensions of its root layer.
    const limited = listed.members.find(({ decision }) => !isUnlimited(decision));
    if (limited && head.includes('<Dimension')) {
      head = await withVisibleDimensions(head, limited.layer, limited.decision, this.inspector);
    }
    return [{ node, head, children, intact }];
  }

  private withDrawableStyles(head: string, group: Group): Promise<string> {
    return rewriteSections(head, 'Style', async (style) => {
      const { members } = await listedMembers(group, firstText(style, 'Name'), this.action, this.context);
      return members.length > 0 ? style : '';
    });
  }

  private async keepContainer(node: Node): Promise<Kept[]> {
    const kept = await this.keepHolder(node);
    const decisions = await Promise.all(
      node.meanings.map((group) => this.context.access.decide(this.action, group)),
    );
    if (kept.children.length === 0 || !decisions.every(isListed)) return [...kept.children];
    return [kept.intact ? kept : { ...kept, head: withoutMemberLinks(kept.head) }];
  }

  /** GeoServer's root also covers layers that it does not list, such as the members of a group's other styles. */
  private async keepRoot(node: Node): Promise<Kept> {
    const kept = await this.keepHolder(node);
    return kept.intact && !(await this.context.access.isUnrestricted(this.action)) ? fitted(kept) : kept;
  }

  /** The root, or a container: it covers what its children do. */
  private async keepHolder(node: Node): Promise<Kept> {
    const children = await this.keepChildren(node);
    const intact =
      children.length === node.children.length &&
      children.every((child, index) => child.intact && child.node === node.children[index]);
    const kept = { node, head: node.head, children, intact };
    return intact ? kept : fitted(kept);
  }
}

function fitted(kept: Kept): Kept {
  return {
    ...kept,
    head: withBounds(kept.head, unionOf(kept.children.map(({ head }) => lonLatBoundsOf(head)))),
  };
}

function write({ node, head, children }: Kept): string {
  let xml = head;
  for (const child of children) xml += write(child);
  return xml + node.tail;
}
