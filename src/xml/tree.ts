import type { TextPosition } from '../text/input-error.js';

export interface XmlElement {
  /** The local name. */
  readonly name: string;
  readonly prefix: string;
  readonly uri: string;
  /** By name as written (`xlink:href`), namespace declarations included. */
  readonly attributes: Readonly<Record<string, string>>;
  /** Prefix to URI for every binding in scope; `''` is the default namespace. */
  readonly namespaces: Readonly<Record<string, string>>;
  readonly children: readonly XmlNode[];
  readonly position: TextPosition;
  /** The indexes of the children that are CDATA sections, if any are. GeoServer does not trim their text. */
  readonly cdata?: ReadonlySet<number>;
}

export type XmlNode = XmlElement | string;

export function isElement(node: XmlNode): node is XmlElement {
  return typeof node !== 'string';
}

/** Child elements, all of them or those with one local name. */
export function childrenOf(parent: XmlElement, name?: string): XmlElement[] {
  return parent.children.filter(
    (node): node is XmlElement => isElement(node) && (name === undefined || node.name === name),
  );
}

/** The first element down a path of local names. */
export function childOf(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  let current = parent;
  for (const name of path) {
    current = current?.children.find((node): node is XmlElement => isElement(node) && node.name === name);
  }
  return current;
}

/** Every element below `parent`, in document order. */
export function* descendantsOf(parent: XmlElement): Generator<XmlElement> {
  for (const child of childrenOf(parent)) {
    yield child;
    yield* descendantsOf(child);
  }
}

/** The element's own text, untrimmed. */
export function rawTextOf(element: XmlElement): string {
  let text = '';
  for (const node of element.children) if (!isElement(node)) text += node;
  return text;
}

/** The element's own text, trimmed; empty for a missing element. */
export function textOf(element: XmlElement | undefined): string {
  return element ? rawTextOf(element).trim() : '';
}

/** An attribute by local name, whatever its prefix. */
export function attributeOf(element: XmlElement, name: string): string | undefined {
  const exact = element.attributes[name];
  if (exact !== undefined) return exact;
  const key = Object.keys(element.attributes).find(
    (key) => key.endsWith(`:${name}`) && !key.startsWith('xmlns:'),
  );
  return key === undefined ? undefined : element.attributes[key];
}

export function qualifiedNameOf({ prefix, name }: XmlElement): string {
  return prefix ? `${prefix}:${name}` : name;
}
