import { faultAt, isBlank, quoted, type BodyNode } from './node.js';
import { parseBoolean, parseChoice, parsedAt, parseInteger, rawTextAt, textAt } from './values.js';

/** Names match in any letter case, and with or without the `@` that marks an attribute in JSON. */
export function keyOf(name: string): string {
  return (name.startsWith('@') ? name.slice(1) : name).trim().toLowerCase();
}

/**
 * Reads a node's members by name. Whatever `read` did not ask for is an error unless it is blank,
 * because a misspelt limit would grant too much.
 */
export function readFields<Result>(node: BodyNode, read: (fields: Fields) => Result): Result {
  const fields = new Fields(node);
  const result = read(fields);
  fields.refuseUnread();
  return result;
}

/** Refuses an XML document whose root has none of the `names`. */
export function checkRoot(root: BodyNode, ...names: string[]): BodyNode {
  if (!root.name || names.map(keyOf).includes(keyOf(root.name))) return root;
  throw faultAt(root, `expected the root element <${names[0]}>`);
}

/** The record called one of `names`: an XML root, the JSON object under that key, or a bare JSON object. */
export function unwrap(root: BodyNode, ...names: string[]): BodyNode {
  const keys = names.map(keyOf);
  const [only, second] = checkRoot(root, ...names).members;
  const wrapped = !root.name && !second && only?.kind === 'record' && keys.includes(keyOf(only.name));
  return wrapped ? only : root;
}

/** Each getter takes all the spellings of one field. JSON's `null` counts as absent. */
export class Fields {
  readonly #unread = new Map<string, BodyNode[]>();
  readonly #asked: string[] = [];

  constructor(readonly node: BodyNode) {
    if (node.kind === 'list' && node.members.length > 0) throw faultAt(node, 'expected fields, found a list');
    if (node.text.trim()) throw faultAt(node, `expected fields, found the text ${quoted(node.text.trim())}`);
    for (const member of node.members) {
      if (member.kind === 'null') continue;
      const key = keyOf(member.name);
      const namesakes = this.#unread.get(key);
      if (namesakes) namesakes.push(member);
      else this.#unread.set(key, [member]);
    }
  }

  /** A field may be repeated only with the same value, as our own answers do for older clients. */
  one(...names: string[]): BodyNode | undefined {
    const found = this.#take(names);
    const first = found[0];
    const other = first && found.find((node) => node !== first && !areEqual(node, first));
    if (other) throw faultAt(other, 'given more than once, with different values');
    return first;
  }

  /** Trimmed; empty when the field is there but has no text. */
  text(...names: string[]): string | undefined {
    const node = this.one(...names);
    return node && textAt(node);
  }

  /** Keeps padding, but not a layout that puts the value on a line of its own. */
  secret(...names: string[]): string | undefined {
    const node = this.one(...names);
    const text = node && rawTextAt(node);
    return text?.includes('\n') ? text.trim() : text;
  }

  integer(...names: string[]): number | undefined {
    return parsedAt(this.one(...names), parseInteger, 'a whole number');
  }

  boolean(...names: string[]): boolean | undefined {
    return parsedAt(this.one(...names), parseBoolean, 'true or false');
  }

  choice<Choice extends string>(choices: readonly Choice[], ...names: string[]): Choice | undefined {
    return parsedAt(this.one(...names), (text) => parseChoice(text, choices), `one of ${choices.join(', ')}`);
  }

  /** Like `choice`, but an empty value or `*` gives `''`, which clears the field. */
  clearableChoice<Choice extends string>(
    choices: readonly Choice[],
    ...names: string[]
  ): Choice | '' | undefined {
    const node = this.one(...names);
    const parse = (text: string): Choice | '' | undefined => (text === '*' ? '' : parseChoice(text, choices));
    return node && (parsedAt(node, parse, `one of ${choices.join(', ')}`) ?? '');
  }

  record<Result>(name: string, read: (fields: Fields) => Result): Result | undefined {
    const node = this.one(name);
    return node && readFields(node, read);
  }

  /**
   * The items of a list in any of its forms: a repeated element, an array, a lone item, or one of
   * these inside a wrapper whose members are all called by one of the `names`. Blank items are left out.
   */
  list(...names: string[]): BodyNode[] | undefined {
    const found = this.#take(names);
    const keys = names.map(keyOf);
    const itemsOf = (node: BodyNode): readonly BodyNode[] => {
      const wraps = node.members.length > 0 && node.members.every(({ name }) => keys.includes(keyOf(name)));
      if (node.kind === 'list' || (wraps && !node.text.trim())) return node.members.flatMap(itemsOf);
      return isBlank(node) ? [] : [node];
    };
    return found.length > 0 ? found.flatMap(itemsOf) : undefined;
  }

  /** Accepts fields that carry no meaning on input, such as an id or a date of creation. */
  ignore(...names: string[]): void {
    for (const name of names) this.#unread.delete(keyOf(name));
  }

  missing(name: string): never {
    throw faultAt(this.node, `${name} is missing`);
  }

  refuseUnread(): void {
    for (const namesakes of this.#unread.values()) {
      const stray = namesakes.find((node) => !isBlank(node));
      if (stray) {
        throw faultAt(stray, `unknown field ${quoted(stray.name)}; known here: ${this.#asked.join(', ')}`);
      }
    }
  }

  #take(names: readonly string[]): readonly BodyNode[] {
    if (names[0]) this.#asked.push(names[0]);
    let found: readonly BodyNode[] = [];
    for (const name of names) {
      const key = name.toLowerCase();
      const nodes = this.#unread.get(key);
      if (nodes) found = found.concat(nodes);
      this.#unread.delete(key);
    }
    return found;
  }
}

function areEqual(a: BodyNode, b: BodyNode): boolean {
  return (
    a.text.trim() === b.text.trim() &&
    a.members.length === b.members.length &&
    a.members.every((member, index) => {
      const twin = b.members[index];
      return twin !== undefined && keyOf(member.name) === keyOf(twin.name) && areEqual(member, twin);
    })
  );
}
