import type { GmlVersion } from '../../gml/write.js';
import { offPlan } from '../second-lock.js';
import { cutGml } from './gml-cut.js';
import type { ScannedElement } from './gml-scan.js';
import { brokenAnswer, textOfBytes } from './stream.js';
import { changesFeatures, type Cut, type FeatureView } from './view.js';

/** One child of a feature. */
export interface GmlProperty {
  /** The local name: a column called `name` is written as `gml:name`. */
  readonly name: string;
  /** The white space before it. */
  readonly indent: string;
  xml: string;
}

// The name runs to the first attribute, not to the first space, in case a column's name has one.
const tagName = /<([^:> ]*:)?([^>=]*?)(?: [^ =>]+=|\/?>)/y;

/** Applies each type's view to the features of a GML answer. */
export class GmlFeatures {
  private readonly byName: ReadonlyMap<string, FeatureView>;
  private readonly names = new Map<string, string>();
  private readonly changesAny: boolean;

  constructor(
    private readonly views: readonly FeatureView[],
    private readonly version: GmlVersion,
  ) {
    this.byName = new Map(views.map((view) => [view.layer.qualifiedName, view]));
    this.changesAny = views.some(changesFeatures);
  }

  rewrite(feature: ScannedElement): string {
    const { xml, children } = feature;
    if (!this.changesAny || children.length === 0) return xml;
    let output = xml.slice(0, xml.indexOf('>') + 1);
    for (const property of this.propertiesOf(feature)) output += property.indent + property.xml;
    return output + xml.slice(children.at(-1));
  }

  /** What the caller may see of a feature. */
  propertiesOf({ xml, start, children }: ScannedElement): GmlProperty[] {
    const { keeps, cut, dropsBounds } = this.viewOf(xml, start);
    const properties: GmlProperty[] = [];
    let previous = xml.indexOf('>') + 1;
    for (let index = 0; index < children.length; index += 2) {
      const [begin = 0, end = 0] = [children[index], children[index + 1]];
      const isBounds = xml.startsWith('<gml:boundedBy', begin);
      const name = isBounds ? '' : this.nameAt(xml, begin).local;
      if (!(isBounds && dropsBounds)) {
        properties.push({ name, indent: xml.slice(previous, begin), xml: xml.slice(begin, end) });
      }
      previous = end;
    }
    if (cut) this.cutProperties(properties, cut);
    return properties.filter(({ name, xml }) => xml !== '' && (!keeps || name === '' || keeps.has(name)));
  }

  private viewOf(xml: string, start: number): FeatureView {
    const { prefix, local } = this.nameAt(xml, start);
    const view = this.byName.size === 1 ? this.views[0] : this.byName.get(textOfBytes(prefix) + local);
    if (view?.layer.name !== local) throw offPlan(`it holds a type that was not asked for, ${local}`);
    return view;
  }

  private nameAt(xml: string, at: number): { prefix: string; local: string } {
    tagName.lastIndex = at;
    const [, prefix = '', bytes] = tagName.exec(xml) ?? [];
    if (!bytes) throw brokenAnswer('a tag has no name', xml);
    let local = this.names.get(bytes);
    if (local === undefined) this.names.set(bytes, (local = textOfBytes(bytes)));
    return { prefix, local };
  }

  private cutProperties(properties: GmlProperty[], cut: Cut): void {
    const found = properties.flatMap((property) => {
      const parts = cut.geometries.has(property.name) ? partsOf(property.xml) : undefined;
      return parts ? { property, parts } : [];
    });
    const results = cutGml(
      new Map(found.map(({ property, parts }) => [property.name, parts.content])),
      cut,
      this.version,
    );
    for (const { property, parts } of found) {
      const gml = results.get(property.name);
      property.xml = gml ? parts.open + gml + parts.close : '';
    }
    if (results.get(cut.defaultGeometry) === '') properties.length = 0;
  }
}

/** `undefined` for an empty property. */
function partsOf(xml: string): { open: string; content: string; close: string } | undefined {
  const [start, end] = [xml.indexOf('<', 1), xml.lastIndexOf('</')];
  if (start === -1 || start >= end) return undefined;
  return { open: xml.slice(0, start), content: xml.slice(start, end), close: xml.slice(end) };
}
