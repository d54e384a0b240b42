import { brokenAnswer, isBlank, type Rewriter } from './stream.js';

/** Makes the output from the pieces of a feature collection, each with the white space before it. */
export interface GmlWriter {
  /** The XML declaration and the root's start tag. */
  root(declaration: string, tag: string): string;
  /** A tag of an element that holds features, such as `wfs:member`. */
  wrapper(tag: string): string;
  /** A collection's `boundedBy`. */
  bounds(xml: string): string;
  feature(feature: ScannedElement): string;
  /** The root's end tag; empty if the root has no content. */
  end(tag: string): string;
}

export interface ScannedElement {
  readonly xml: string;
  /** Where in `xml` the start tag begins, after the white space. */
  readonly start: number;
  /** Where each child element begins and ends, in turn. */
  readonly children: readonly number[];
}

const wrapperTag = /<\/?(?:wfs:(?:member|Tuple|FeatureCollection)|gml:featureMembers?)[ />]/y;
const boundsTag = /<(?:wfs|gml):boundedBy[ />]/y;
const notAFeature = /<(?:[?!/]|(?:ows:|Service)?ExceptionReport[ \r\n>])/y;
const head = /^(<\?xml[^<>]*>[ \t\r\n]*)?(<wfs:FeatureCollection(?: [^<>]*)?>)/;

const [slash, question, exclamation] = [0x2f, 0x3f, 0x21];

/**
 * Cuts GeoServer's GML into features without building a tree. A feature is passed on only once it is
 * whole, so nothing of an exception that interrupts it gets out.
 */
export class GmlScanner implements Rewriter {
  private state: 'before' | 'inside' | 'after' = 'before';
  private depth = 0;
  private endTag = '';

  constructor(private readonly writer: GmlWriter) {}

  take(bytes: string): { output: string; taken: number } {
    let output = '';
    let taken = 0;
    if (this.state === 'before') {
      const [whole, declaration = '', tag] = head.exec(bytes) ?? [];
      if (whole === undefined || tag === undefined) return { output, taken };
      output = this.writer.root(declaration, tag);
      taken = whole.length;
      this.state = tag.endsWith('/>') ? 'after' : 'inside';
    }
    while (this.state === 'inside') {
      const piece = this.nextPiece(bytes, taken);
      if (!piece) break;
      output += piece.output;
      taken = piece.end;
    }
    return { output, taken };
  }

  finish(rest: string): string {
    if (this.state !== 'after' || !isBlank(rest)) throw brokenAnswer('the GML is not whole', rest);
    return this.writer.end(this.endTag) + rest;
  }

  private nextPiece(bytes: string, from: number): { output: string; end: number } | undefined {
    const start = bytes.indexOf('<', from);
    const tagEnd = start === -1 ? 0 : bytes.indexOf('>', start) + 1;
    if (tagEnd === 0) return undefined;
    if (start > from && !isBlank(bytes.slice(from, start))) {
      throw brokenAnswer('text between features', bytes);
    }

    if (startsAt(wrapperTag, bytes, start)) {
      const tag = bytes.slice(from, tagEnd);
      if (bytes.charCodeAt(start + 1) === slash) this.depth -= 1;
      else if (bytes.charCodeAt(tagEnd - 2) !== slash) this.depth += 1;
      if (this.depth >= 0) return { output: this.writer.wrapper(tag), end: tagEnd };
      this.state = 'after';
      this.endTag = tag;
      return { output: '', end: tagEnd };
    }
    if (startsAt(notAFeature, bytes, start)) throw brokenAnswer('it ends in an exception', bytes);
    const element = scanElement(bytes, from, start);
    if (!element) return undefined;
    const isBounds = startsAt(boundsTag, bytes, start);
    const output = isBounds ? this.writer.bounds(element.xml) : this.writer.feature(element);
    return { output, end: from + element.xml.length };
  }
}

function startsAt(pattern: RegExp, bytes: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(bytes);
}

/** `undefined` if the element is not whole yet. GeoServer escapes `>` in attributes, so each one ends a tag. */
function scanElement(bytes: string, from: number, start: number): ScannedElement | undefined {
  const children: number[] = [];
  let depth = 0;
  for (let at = start; at !== -1; at = bytes.indexOf('<', at)) {
    const kind = bytes.charCodeAt(at + 1);
    if (kind === question) throw brokenAnswer('an exception interrupts a feature', bytes);
    const end = bytes.indexOf(kind === exclamation ? ']]>' : '>', at) + 1;
    if (end === 0) return undefined;
    if (kind !== exclamation) {
      if (kind !== slash && depth++ === 1) children.push(at - from);
      if ((kind === slash || bytes.charCodeAt(end - 2) === slash) && --depth === 1) children.push(end - from);
      if (depth === 0) return { xml: bytes.slice(from, end), start: start - from, children };
    }
    at = end;
  }
  return undefined;
}
