import { InputError } from '../../text/input-error.js';
import { parseXml } from '../../xml/parse.js';
import { childOf, childrenOf, textOf, type XmlElement } from '../../xml/tree.js';
import { serialize } from '../../xml/write.js';
import { splitName, type MemberListing } from '../listing.js';

/** Every layer and group, by qualified name. */
export interface Names {
  readonly layers: ReadonlySet<string>;
  readonly groups: ReadonlySet<string>;
  readonly defaultWorkspace?: string;
}

/**
 * What a style group draws: an entry of a layer group that is an SLD, which names its own layers.
 * `undefined` if it draws anything but published layers, or if one of its names is in doubt.
 */
export function styleGroupMembers(style: string, sld: string, names: Names): MemberListing[] | undefined {
  const members: MemberListing[] = [];
  for (const layer of layersOf(sld) ?? []) {
    const found = meaningOf(textOf(childOf(layer, 'Name')), names);
    if (!found || childOf(layer, 'InlineFeature') || childOf(layer, 'RemoteOWS')) return undefined;
    const member = { ...found, borrowed: true };
    const styles = childrenOf(layer).filter(({ name }) => name === 'NamedStyle' || name === 'UserStyle');
    if (found.kind === 'group' && layer.name === 'UserLayer') return undefined;
    // A group keeps its own styles, and a layer is drawn once in each that it is given.
    if (found.kind === 'group' || styles.length === 0) members.push(member);
    for (const one of found.kind === 'group' ? [] : styles) {
      // No client can ask for a name with a comma.
      const name = `${style}, part ${members.length + 1}`;
      members.push(
        one.name === 'NamedStyle'
          ? { ...member, style: textOf(childOf(one, 'Name')) }
          : { ...member, style: name, inline: { xml: standalone(one) } },
      );
    }
  }
  return members.length > 0 ? members : undefined;
}

function layersOf(sld: string): XmlElement[] | undefined {
  try {
    const root = parseXml(sld, { ignoreDoctype: true });
    return childrenOf(root).filter(({ name }) => name === 'NamedLayer' || name === 'UserLayer');
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Here GeoServer prefers a group to a layer. */
function meaningOf(name: string, { layers, groups, defaultWorkspace }: Names): MemberListing | undefined {
  const spellings = name.includes(':') ? [name] : [name, `${defaultWorkspace}:${name}`];
  const group = spellings.find((spelling) => groups.has(spelling));
  if (group !== undefined) return { kind: 'group', name: group };
  const own = spellings.find((spelling) => layers.has(spelling));
  const [layer, rival] = own ? [own] : [...layers].filter((one) => splitName(one).name === name);
  return layer !== undefined && rival === undefined ? { kind: 'layer', name: layer } : undefined;
}

/** With the namespaces that were declared above it. */
function standalone(style: XmlElement): string {
  const declarations = Object.entries(style.namespaces)
    .filter(([prefix]) => prefix !== 'xml' && prefix !== 'xmlns')
    .map(([prefix, uri]) => [prefix ? `xmlns:${prefix}` : 'xmlns', uri] as const);
  return serialize({ ...style, attributes: { ...Object.fromEntries(declarations), ...style.attributes } })
    .xml;
}
