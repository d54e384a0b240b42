import { limits } from '../../limits.js';
import { InputError } from '../../text/input-error.js';
import { pace } from '../../util/pace.js';
import { guardedParser } from '../../xml/parse.js';
import { TreeBuilder, type BodyNode } from './node.js';

const sliceLength = 16 * 1024;
const aboutXmlItself = /^(xmlns$|xmlns:|xsi:|xml:)/;

/** Attributes and child elements both become members, under their local names. */
export async function parseXmlBody(text: string): Promise<BodyNode> {
  const { parser, here } = guardedParser(limits.adminValues);
  const tree = new TreeBuilder();

  parser.on('opentag', ({ name, attributes }) => {
    const position = here();
    if (tree.current) tree.current.kind = 'record';
    tree.open(localName(name), 'text', position);
    for (const key in attributes) {
      if (!aboutXmlItself.test(key)) tree.add(localName(key), 'text', attributes[key] ?? '', position);
    }
  });
  parser.on('closetag', () => tree.close());
  const onText = (content: string): void => {
    const node = tree.current;
    if (node && (node.kind === 'text' || content.trim())) node.text += content;
  };
  parser.on('text', onText);
  parser.on('cdata', onText);

  // Editors and templates leave blank lines before the declaration.
  for (let at = text.search(/\S|$/); at < text.length; at += sliceLength) {
    parser.write(text.slice(at, at + sliceLength));
    await pace();
  }
  parser.close();
  if (!tree.root) throw new InputError('Malformed XML: the document is empty');
  return tree.root;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
