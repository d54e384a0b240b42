import { limits } from '../../limits.js';
import { InputError, type TextPosition } from '../../text/input-error.js';

/**
 * One value of a document, whatever its syntax: an XML element or attribute, or a JSON or YAML
 * value. Members keep their order and may repeat a name, so that no repetition is lost.
 */
export interface BodyNode extends TextPosition {
  /** Empty for an item of a list, and for the root of a JSON or YAML document. */
  readonly name: string;
  /** A `literal` is a JSON number or boolean. */
  readonly kind: 'text' | 'literal' | 'null' | 'record' | 'list';
  /** Untrimmed. An XML element may have text beside its members. */
  readonly text: string;
  readonly members: readonly BodyNode[];
  readonly parent: BodyNode | undefined;
}

export type OpenNode = { -readonly [Key in keyof BodyNode]: BodyNode[Key] };

const noMembers: readonly BodyNode[] = [];

/** Builds the tree of a document from the top down, within the limits on depth and size. */
export class TreeBuilder {
  root: BodyNode | undefined;
  current: OpenNode | undefined;
  #depth = 0;
  #count = 0;

  add(name: string, kind: BodyNode['kind'], text: string, position: TextPosition): OpenNode {
    if (++this.#count > limits.adminValues) {
      throw new InputError(`The document has more values than the limit of ${limits.adminValues}`, position);
    }
    const parent = this.current;
    const { line, column } = position;
    const node: OpenNode = { name, kind, text, members: noMembers, parent, line, column };
    if (!parent) this.root = node;
    else if (parent.members === noMembers) parent.members = [node];
    else (parent.members as BodyNode[]).push(node);
    return node;
  }

  open(name: string, kind: BodyNode['kind'], position: TextPosition): void {
    if (++this.#depth > limits.xmlDepth) {
      throw new InputError(`The document is nested deeper than the limit of ${limits.xmlDepth}`, position);
    }
    this.current = this.add(name, kind, '', position);
  }

  close(): void {
    this.#depth -= 1;
    this.current = this.current?.parent;
  }
}

/** Whether there is no text in the node or anywhere below it. */
export function isBlank(node: BodyNode): boolean {
  return node.text.trim() === '' && node.members.every(isBlank);
}

/** Such as `batch.operation[3].rule.layer`, counting from 1. */
export function pathOf(node: BodyNode): string {
  const { parent, name } = node;
  if (!parent) return name;
  const above = pathOf(parent);
  const namesakes = parent.members.filter((member) => member.name === name);
  const index = parent.kind === 'list' || namesakes.length > 1 ? `[${namesakes.indexOf(node) + 1}]` : '';
  return `${above}${above && name ? '.' : ''}${name}${index}`;
}

/** An error that names a node and its place. */
export class PlacedError extends InputError {}

export function faultAt(node: BodyNode, reason: string): PlacedError {
  const path = pathOf(node);
  return new PlacedError(path ? `${path}: ${reason}` : reason, { line: node.line, column: node.column });
}

/** A sender's text, cut to fit in a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
