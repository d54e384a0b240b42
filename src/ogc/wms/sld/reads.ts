import { parseXml } from '../../../xml/parse.js';
import { childrenOf, rawTextOf, type XmlElement } from '../../../xml/tree.js';

/** What a published style reads of a feature. It errs on the side of reading. */
export interface StyleReads {
  /** Whether it picks an attribute as it runs, such as `property(env('column'))`, and so may read any. */
  readonly dynamic: boolean;
  /** Those of the given attributes that it may read. */
  among(attributes: Iterable<string>): string[];
}

interface Findings {
  dynamic: boolean;
  /** Texts that are the name of an attribute, or a path to one. */
  readonly references: string[];
  /** Texts that may hold names among other words: embedded CQL, sort keys and arguments of transformations. */
  readonly expressions: string[];
}

// These take the name of an attribute as a string.
const indirectFunctions = /^(property|propertyExists|query\w+)$/i;

/** @throws InputError if the text is not XML. */
export function styleReads(sld: string | XmlElement): StyleReads {
  const findings: Findings = { dynamic: false, references: [], expressions: [] };
  collect(typeof sld === 'string' ? parseXml(sld, { ignoreDoctype: true }) : sld, false, findings);
  const { dynamic, references, expressions } = findings;
  // GeoServer takes `ws:name`, `name[1]` and `type/name` for `name`, and some stores ignore letter case.
  const named = new Set(references.flatMap((path) => [path, ...path.split(/[/:[\]@]/)]).map(folded));
  const text = folded(expressions.join('\n'));
  return {
    dynamic,
    among: (attributes) =>
      [...attributes].filter((name) => dynamic || named.has(folded(name)) || holdsWord(text, folded(name))),
  };
}

function collect(node: XmlElement, inTransformation: boolean, findings: Findings): void {
  const name = node.name.toLowerCase();
  const text = rawTextOf(node);
  if (name === 'propertyname' || name === 'valuereference') findings.references.push(text.trim());
  else if (name === 'function') collectCall(node, inTransformation, findings);
  else if (inTransformation || (name === 'vendoroption' && /^sortby/i.test(node.attributes.name ?? ''))) {
    findings.expressions.push(text);
  }
  for (const value of [text, ...Object.values(node.attributes)]) {
    const start = value.indexOf('${');
    if (start === -1) continue;
    findings.expressions.push(value.slice(start));
    findings.dynamic ||= /\b(property|propertyExists|query\w+)\s*\(/i.test(value);
  }
  for (const child of childrenOf(node)) {
    collect(child, inTransformation || name === 'transformation', findings);
  }
}

function collectCall(call: XmlElement, inTransformation: boolean, findings: Findings): void {
  const name = call.attributes.name?.trim() ?? '';
  const [first, ...rest] = childrenOf(call);
  if (indirectFunctions.test(name)) {
    if (first?.name === 'Literal') findings.references.push(rawTextOf(first).trim());
    else findings.dynamic = true;
  } else if (
    inTransformation &&
    name === 'parameter' &&
    first &&
    /attr|propert|field/i.test(rawTextOf(first))
  ) {
    findings.dynamic ||= rest.some((argument) => argument.name !== 'Literal');
  }
}

const folded = (text: string): string => text.toLowerCase();

function holdsWord(text: string, word: string): boolean {
  const isLetter = (character = ''): boolean => /[\p{L}\p{N}_]/u.test(character);
  for (let at = word ? text.indexOf(word) : -1; at !== -1; at = text.indexOf(word, at + 1)) {
    if (!isLetter(text[at - 1]) && !isLetter(text[at + word.length])) return true;
  }
  return false;
}
