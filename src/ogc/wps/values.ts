import { allOf } from '../../filter/build.js';
import { parseEcql } from '../../filter/ecql/parse.js';
import { printEcql } from '../../filter/ecql/print.js';
import { parseRuleFilter } from '../../filter/rule.js';
import { parseFilterList, readFilter } from '../../filter/xml/read.js';
import { isElement, type XmlNode } from '../../xml/tree.js';
import { serialize } from '../../xml/write.js';
import { invalidParameter, readParameter } from '../refusal.js';
import type { Input, Value } from './model.js';

/** A DTD can read the server's files, and these functions read any layer. */
const reachesOut = /<!(DOCTYPE|ENTITY)|query(Collection|Single)/i;

export function isFilterInput(id: string): boolean {
  return /filter$/i.test(id);
}

/** An inline value that cannot make the upstream read anything else. A filter is parsed and printed anew. */
export function checkedValue(input: Input<Value>): Input<Value> {
  const { id, value } = input;
  if (value.kind === 'box') return input;
  const nodes = value.kind === 'literal' ? [value.text] : value.content;
  const text = nodes.map((node) => (isElement(node) ? serialize(node).xml : node)).join('');
  const found = reachesOut.exec(text);
  if (found) throw invalidParameter(id, `${found[0]} is not allowed`);
  if (value.kind === 'literal' || !isFilterInput(id)) return input;
  const content = [readParameter(id, () => filterText(nodes, text.trim()))];
  return { id, traits: { mimeType: 'text/plain; subtype=cql' }, value: { kind: 'complex', content } };
}

function filterText(nodes: readonly XmlNode[], text: string): string {
  const element = nodes.find(isElement);
  const filter = element
    ? readFilter(element)
    : text.startsWith('<')
      ? allOf(parseFilterList(text))
      : parseEcql(text);
  return printEcql(parseRuleFilter(printEcql(filter)));
}
