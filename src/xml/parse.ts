import { SaxesParser } from 'saxes';
import { limits } from '../limits.js';
import { InputError, type TextPosition } from '../text/input-error.js';
import type { XmlElement, XmlNode } from './tree.js';

export interface ParseOptions {
  /** Skip a DOCTYPE instead of refusing it, for the upstream's documents. It is never loaded. */
  readonly ignoreDoctype?: boolean;
  /** Bounds the attributes too, on a count of their own. */
  readonly maxElements?: number;
}

type Bindings = Readonly<Record<string, string>>;
type OpenElement = Omit<XmlElement, 'cdata'> & { readonly children: XmlNode[]; cdata?: Set<number> };

const rootBindings: Bindings = Object.assign(Object.create(null) as Record<string, string>, {
  xml: 'http://www.w3.org/XML/1998/namespace',
});

/**
 * Reads a document into a tree. There are no DTDs and no entities beyond XML's own five. Like
 * GeoServer, it tolerates an undeclared prefix, whose URI is then empty.
 * @throws InputError with the position of the fault.
 */
export function parseXml(text: string, options: ParseOptions = {}): XmlElement {
  const { ignoreDoctype = false, maxElements = Infinity } = options;
  const { parser, here } = guardedParser(maxElements, ignoreDoctype);
  const open: OpenElement[] = [];
  let root: XmlElement | undefined;
  let count = 0;

  parser.on('opentag', (tag) => {
    if (open.length >= limits.xmlDepth) {
      throw new InputError(`XML is nested deeper than the limit of ${limits.xmlDepth}`, here());
    }
    if (++count > maxElements) {
      throw new InputError(`XML has more elements than the limit of ${maxElements}`, here());
    }
    const parent = open.at(-1);
    const namespaces = bindingsOf(tag.attributes, parent?.namespaces ?? rootBindings);
    const colon = tag.name.indexOf(':');
    const prefix = colon === -1 ? '' : tag.name.slice(0, colon);
    const element: OpenElement = {
      name: tag.name.slice(colon + 1),
      prefix,
      uri: namespaces[prefix] ?? '',
      attributes: tag.attributes,
      namespaces,
      children: [],
      position: here(),
    };
    parent?.children.push(element);
    root ??= element;
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (content) => open.at(-1)?.children.push(content));
  parser.on('cdata', (content) => {
    const parent = open.at(-1);
    if (!parent) return;
    (parent.cdata ??= new Set()).add(parent.children.length);
    parent.children.push(content);
  });

  // Editors and templates leave blank lines before the declaration.
  parser.write(text.trimStart()).close();
  if (!root) throw new InputError('Malformed XML: the document is empty');
  return root;
}

/** A parser that throws an `InputError` at the first fault, and at a DOCTYPE. */
export function guardedParser(
  maxAttributes: number,
  ignoreDoctype = false,
): { parser: SaxesParser; here: () => TextPosition } {
  const parser = new SaxesParser();
  const here = (): TextPosition => ({ line: parser.line, column: Math.max(parser.column, 1) });
  parser.on('error', (error) => {
    throw new InputError(`Malformed XML: ${error.message.replace(/^\d+:\d+: |\.$/g, '')}`, here());
  });
  let attributes = 0;
  parser.on('attribute', () => {
    if (++attributes > maxAttributes) {
      throw new InputError(`XML has more attributes than the limit of ${maxAttributes}`, here());
    }
  });
  parser.on('doctype', () => {
    if (!ignoreDoctype) throw new InputError('XML with a DOCTYPE is not accepted', here());
  });
  return { parser, here };
}

function bindingsOf(attributes: Readonly<Record<string, string>>, inherited: Bindings): Bindings {
  let own: Record<string, string> | undefined;
  for (const key in attributes) {
    if (key !== 'xmlns' && !key.startsWith('xmlns:')) continue;
    // Chained, not copied, so that many declarations cost no more than their own length.
    own ??= Object.create(inherited) as Record<string, string>;
    own[key.slice('xmlns:'.length)] = attributes[key] ?? '';
  }
  return own ?? inherited;
}
