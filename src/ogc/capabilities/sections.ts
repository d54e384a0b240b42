import { UpstreamError } from '../../upstream/model.js';
import { parseXml } from '../../xml/parse.js';
import { textOf } from '../../xml/tree.js';

// Capabilities run to tens of megabytes, and nearly all of that is copied as it is. Cutting the text at
// the tags of interest is ten times faster than building a tree. This is for the upstream's documents
// only; a section that needs a closer look goes to `parseXml`.

/** One element, with the elements of the same name that it holds cut out in turn. */
export interface Section {
  /** Joined, they are the element's text from its start tag to its end tag. */
  readonly parts: readonly Part[];
}

export type Part = string | Section;

const tagPatterns = new Map<string, RegExp>();

/** `names` is a local name, or several joined by `|`, and never comes from a request. */
function tagPattern(names: string): RegExp {
  let pattern = tagPatterns.get(names);
  if (!pattern) {
    pattern = new RegExp(
      `<(?:!--|!\\[CDATA\\[|(/?)(?:[\\w.-]+:)?(?:${names})(?=[\\s/>])(?:[^>"']|"[^"]*"|'[^']*')*>)`,
      'g',
    );
    tagPatterns.set(names, pattern);
  }
  pattern.lastIndex = 0;
  return pattern;
}

/** Cuts a document at every element with one of the local names, such as `Layer` or `Style|Dimension`. */
export function splitSections(xml: string, names: string): Part[] {
  const pattern = tagPattern(names);
  const enclosing: Part[][] = [];
  let parts: Part[] = [];
  let copied = 0;
  for (let match = pattern.exec(xml); match; match = pattern.exec(xml)) {
    const [tag, closing] = match;
    if (closing === undefined) {
      pattern.lastIndex = endOf(xml, tag === '<!--' ? '-->' : ']]>', pattern.lastIndex);
      continue;
    }
    if (!closing) {
      parts.push(xml.slice(copied, match.index));
      copied = match.index;
      enclosing.push(parts);
      parts = [];
    }
    if (closing || tag.endsWith('/>')) {
      parts.push(xml.slice(copied, pattern.lastIndex));
      copied = pattern.lastIndex;
      const section = { parts };
      parts = enclosing.pop() ?? malformed();
      parts.push(section);
    }
  }
  if (enclosing.length > 0) malformed();
  parts.push(xml.slice(copied));
  return parts;
}

export function joinParts(parts: readonly Part[]): string {
  let xml = '';
  for (const part of parts) xml += typeof part === 'string' ? part : joinParts(part.parts);
  return xml;
}

/** Replaces each outermost element with one of the names by what `rewrite` makes of its text; `''` drops it. */
export function replaceSections(xml: string, names: string, rewrite: (section: string) => string): string {
  const pieces: string[] = [];
  for (const part of splitSections(xml, names)) {
    if (typeof part === 'string') pieces.push(part);
    else addSection(pieces, rewrite(joinParts(part.parts)));
  }
  return pieces.join('');
}

/** `replaceSections` for a rewrite that has to wait, such as for a decision. */
export async function rewriteSections(
  xml: string,
  names: string,
  rewrite: (section: string) => Promise<string>,
): Promise<string> {
  const pieces: string[] = [];
  for (const part of splitSections(xml, names)) {
    if (typeof part === 'string') pieces.push(part);
    else addSection(pieces, await rewrite(joinParts(part.parts)));
  }
  return pieces.join('');
}

/** A dropped section takes its indentation along, or the blank lines would count what is hidden. */
function addSection(pieces: string[], section: string): void {
  pieces.push(section || (pieces.pop() ?? '').trimEnd());
}

/** The text of each outermost element with one of the names. */
export function sectionsOf(xml: string, names: string): string[] {
  return splitSections(xml, names).flatMap((part) => (typeof part === 'string' ? [] : joinParts(part.parts)));
}

/** The trimmed text of the first element, at any depth, with one of the names. */
export function firstText(xml: string, names: string): string | undefined {
  const pattern = tagPattern(names);
  for (let match = pattern.exec(xml); match; match = pattern.exec(xml)) {
    const [tag, closing] = match;
    if (closing === undefined) {
      pattern.lastIndex = endOf(xml, tag === '<!--' ? '-->' : ']]>', pattern.lastIndex);
    } else if (!closing) {
      if (tag.endsWith('/>')) return '';
      const content = xml.slice(pattern.lastIndex, xml.indexOf('</', pattern.lastIndex));
      return /[&<]/.test(content) ? textOf(parseXml(`<text>${content}</text>`)) : content.trim();
    }
  }
  return undefined;
}

function endOf(xml: string, terminator: string, from: number): number {
  const at = xml.indexOf(terminator, from);
  return at === -1 ? malformed() : at + terminator.length;
}

function malformed(): never {
  throw new UpstreamError('BAD_ANSWER', 'GeoServer sent a document that is cut short or malformed');
}
