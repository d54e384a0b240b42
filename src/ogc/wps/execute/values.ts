import { allOf } from '../../../filter/build.js';
import { parseEcql } from '../../../filter/ecql/parse.js';
import { printEcql } from '../../../filter/ecql/print.js';
import type { Filter } from '../../../filter/model.js';
import { parseRuleFilter } from '../../../filter/rule.js';
import { parseFilterList, readFilter } from '../../../filter/xml/read.js';
import { limits } from '../../../limits.js';
import { parseXml } from '../../../xml/parse.js';
import { isElement, type XmlNode } from '../../../xml/tree.js';
import { serialize } from '../../../xml/write.js';
import { invalidParameter, readParameter } from '../../refusal.js';
import type { Input, Value } from '../model.js';
import { standalone } from './encode.js';

export const cqlType = 'text/plain; subtype=cql';

/** A DTD can read the server's files, and these functions read any layer. */
const reachesOut = /<!(DOCTYPE|ENTITY)|query(Collection|Single)/i;

/** How XML or JSON can start, read as Latin-1: in any encoding of Unicode, or in EBCDIC. */
const startOfDocument = /^(?:[\0\s\xef\xbb\xbf\xfe\xff]*[<{]|Lo\xa7\x94)/;

export function isFilterInput(id: string): boolean {
  return /filter$/i.test(id);
}

/** An inline value that cannot make the upstream read anything else. A filter is parsed and printed anew. */
export function checkedValue(input: Input<Value>): Input<Value> {
  const { id, value } = input;
  if (value.kind === 'box') return input;
  if (value.kind === 'literal') {
    requireContained(id, value.text);
    return input;
  }
  const text = textOfContent(value.content);
  const withText = (traits: Input['traits'], content: string): Input<Value> => ({
    id,
    traits,
    value: { kind: 'complex', content: [content] },
  });
  if (input.traits.encoding === 'base64' && !isFilterInput(id)) {
    const bytes = Buffer.from(text, 'base64');
    const isDocument = startOfDocument.test(bytes.toString('latin1'));
    const safe = isDocument ? Buffer.from(withoutLinks(id, String(bytes))) : bytes;
    requireContained(id, safe.toString('latin1'));
    return withText(input.traits, safe.toString('base64'));
  }
  requireContained(id, text);
  if (isFilterInput(id)) return withText({ mimeType: cqlType }, printEcql(filterOf(id, value.content)));
  const isDocument = !value.content.some(isElement) && /^\s*[<{]/.test(text);
  return isDocument ? withText(input.traits, withoutLinks(id, text)) : input;
}

/** A filter input, in ECQL or XML, with allowed functions alone. */
export function filterOf(id: string, content: readonly XmlNode[]): Filter {
  return readParameter(id, () => {
    const element = content.find(isElement);
    const text = textOfContent(content).trim();
    const filter = element
      ? readFilter(element)
      : text.startsWith('<')
        ? allOf(parseFilterList(text))
        : parseEcql(text);
    return parseRuleFilter(printEcql(filter));
  });
}

function textOfContent(content: readonly XmlNode[]): string {
  return content.map((node) => (isElement(node) ? serialize(node).xml : node)).join('');
}

/** GeoServer would fetch the schemas of XML, and the next page of GeoJSON. */
function withoutLinks(id: string, document: string): string {
  const text = document.trim();
  if (text.startsWith('{')) {
    const { links, ...rest } = parseJson(id, text);
    return links === undefined ? text : JSON.stringify(rest);
  }
  const { xml } = standalone(readParameter(id, () => parseXml(text, { maxElements: limits.xmlElements })));
  // Character references may have hidden a name.
  requireContained(id, xml);
  return xml;
}

function parseJson(id: string, text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    throw invalidParameter(id, 'it is not valid JSON');
  }
}

function requireContained(id: string, text: string): void {
  const found = reachesOut.exec(text);
  if (found) throw invalidParameter(id, `${found[0]} is not allowed`);
}
