import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { TreeBuilder, type BodyNode } from '../documents/body/node.js';
import { InputError, type TextPosition } from '../text/input-error.js';
import { withLineFeeds } from '../text/line-ends.js';

/** Scalars keep the text that they were written with, so that a layer called `007` stays one. */
export function parseYaml(text: string): BodyNode {
  const lines = new LineCounter();
  const document = parseDocument(withLineFeeds(text), {
    lineCounter: lines,
    uniqueKeys: false,
    prettyErrors: false,
  });
  const positionAt = (offset: number): TextPosition => {
    const { line, col } = lines.linePos(offset);
    return { line, column: col };
  };
  const [error] = document.errors;
  if (error) throw new InputError(`Malformed YAML: ${error.message}`, positionAt(error.pos[0]));

  const tree = new TreeBuilder();
  const anchors = new Map<string, unknown>();
  const add = (name: string, written: unknown, isCopy: boolean): void => {
    const position = positionAt((isNode(written) && written.range?.[0]) || 0);
    if (isAlias(written)) {
      if (!anchors.has(written.source)) {
        throw new InputError(`Unknown YAML alias *${written.source}`, position);
      }
      return add(name, anchors.get(written.source), true);
    }
    if (!isCopy && isNode(written) && written.anchor) anchors.set(written.anchor, written);
    if (isMap(written)) {
      tree.open(name, 'record', position);
      for (const { key, value } of written.items) add(textOf(key), value, isCopy);
      tree.close();
    } else if (isSeq(written)) {
      tree.open(name, 'list', position);
      for (const item of written.items) add('', item, isCopy);
      tree.close();
    } else if (isScalar(written) && written.value !== null) tree.add(name, 'text', textOf(written), position);
    else if (name && tree.current?.parent && (!isScalar(written) || written.source === '')) {
      // In a rule it would match anything, where most likely a template was left unfilled.
      throw new InputError(`${name} has no value: give one, write null, or leave the key out`, position);
    } else tree.add(name, 'null', '', position);
  };
  add('', document.contents, false);
  return tree.root as BodyNode;
}

function textOf(node: unknown): string {
  return (isScalar(node) ? node.source : undefined) ?? String(node);
}
