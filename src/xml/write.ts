import { isElement, qualifiedNameOf, type XmlNode } from './tree.js';

export const xmlDeclaration = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** Markup that is already escaped. A plain string is always text, so text cannot pass for markup. */
export class Markup {
  constructor(readonly xml: string) {}

  toString(): string {
    return this.xml;
  }
}

type Scalar = string | number | boolean;
export type Attributes = Readonly<Record<string, Scalar | null | undefined>>;
export type Content = Markup | Scalar | null | undefined | readonly Content[];

const entities: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

// Control characters cannot be written in XML 1.0 at all, so they become U+FFFD.
/* eslint-disable no-control-regex */
const unsafeInText = /[&<>\r\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const unsafeInAttribute = /[&<>"\x00-\x1f\ufffe\uffff]/g;
/* eslint-enable no-control-regex */

const entityFor = (character: string): string => entities[character] ?? '\uFFFD';

export function escapeText(text: string): string {
  return text.replace(unsafeInText, entityFor);
}

export function escapeAttribute(text: string): string {
  return text.replace(unsafeInAttribute, entityFor);
}

/** ` a="1" b="2"`, leaving out absent values. */
export function writeAttributes(attributes: Attributes): string {
  let xml = '';
  for (const key in attributes) {
    const value = attributes[key];
    if (value != null) xml += ` ${key}="${escapeAttribute(String(value))}"`;
  }
  return xml;
}

/** Builds an element. Names are trusted; values and text are escaped; absent content is left out. */
export function element(name: string, attributes: Attributes = {}, ...content: Content[]): Markup {
  const start = `<${name}${writeAttributes(attributes)}`;
  const inner = writeContent(content);
  return new Markup(inner ? `${start}>${inner}</${name}>` : `${start}/>`);
}

/** `<name>value</name>`, or nothing for an absent value. */
export function optionalElement(name: string, value: Scalar | null | undefined): Markup | undefined {
  return value == null ? undefined : element(name, {}, value);
}

export function xmlDocument(root: Markup): string {
  return xmlDeclaration + root.xml;
}

/** Prints a parsed node. Namespaces declared above it are not repeated. */
export function serialize(node: XmlNode): Markup {
  if (!isElement(node)) return new Markup(escapeText(node));
  return element(qualifiedNameOf(node), node.attributes, node.children.map(serialize));
}

function writeContent(content: Content): string {
  if (content == null) return '';
  if (content instanceof Markup) return content.xml;
  if (typeof content !== 'object') return escapeText(String(content));
  let xml = '';
  for (const part of content) xml += writeContent(part);
  return xml;
}
