import { InputError, type TextPosition } from '../../text/input-error.js';
import { pace } from '../../util/pace.js';
import { TreeBuilder, type BodyNode } from './node.js';

const literal = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/** Not `JSON.parse`, which drops repeated keys, keeps no positions and cannot pause. */
export async function parseJsonBody(text: string): Promise<BodyNode> {
  const scanner = new Scanner(text);
  const tree = new TreeBuilder();
  readValue(scanner, tree, '', scanner.position());
  for (let steps = 1; tree.current; steps += 1) {
    readMember(scanner, tree, tree.current);
    if (steps % 256 === 0) await pace();
  }
  if (scanner.peek() !== '' || !tree.root) throw scanner.expected('the end of the document');
  return tree.root;
}

function readMember(scanner: Scanner, tree: TreeBuilder, parent: BodyNode): void {
  const closer = parent.kind === 'list' ? ']' : '}';
  if (scanner.take(closer)) return tree.close();
  if (parent.members.length > 0 && !scanner.take(',')) throw scanner.expected(`"," or "${closer}"`);
  const position = scanner.position();
  if (parent.kind === 'list') return readValue(scanner, tree, '', position);
  if (scanner.peek() !== '"') throw scanner.expected('a key in double quotes');
  const name = scanner.string();
  if (!scanner.take(':')) throw scanner.expected('":"');
  readValue(scanner, tree, name, position);
}

function readValue(scanner: Scanner, tree: TreeBuilder, name: string, position: TextPosition): void {
  if (scanner.take('{')) tree.open(name, 'record', position);
  else if (scanner.take('[')) tree.open(name, 'list', position);
  else if (scanner.peek() === '"') tree.add(name, 'text', scanner.string(), position);
  else {
    const word = scanner.literal();
    if (word === 'null') tree.add(name, 'null', '', position);
    else tree.add(name, 'literal', word, position);
  }
}

class Scanner {
  #at = 0;
  #line = 1;
  #lineStart = 0;

  constructor(private readonly text: string) {}

  /** The next character after white space; empty at the end. */
  peek(): string {
    for (; ; this.#at += 1) {
      const character = this.text.charAt(this.#at);
      if (character === '\n') {
        this.#line += 1;
        this.#lineStart = this.#at + 1;
      } else if (character !== ' ' && character !== '\t' && character !== '\r') return character;
    }
  }

  take(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.#at += 1;
    return found;
  }

  position(): TextPosition {
    this.peek();
    return { line: this.#line, column: this.#at - this.#lineStart + 1 };
  }

  string(): string {
    let end = this.#at + 1;
    while (end < this.text.length && this.text[end] !== '"') end += this.text[end] === '\\' ? 2 : 1;
    try {
      const value = JSON.parse(this.text.slice(this.#at, end + 1)) as string;
      this.#at = end + 1;
      return value;
    } catch {
      throw this.expected('a closed string with no raw line break or unknown escape');
    }
  }

  literal(): string {
    literal.lastIndex = this.#at;
    const word = literal.exec(this.text)?.[0];
    if (word === undefined) throw this.expected('a value');
    this.#at += word.length;
    return word;
  }

  expected(what: string): InputError {
    return new InputError(`Malformed JSON: expected ${what}`, this.position());
  }
}
