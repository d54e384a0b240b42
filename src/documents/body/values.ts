import { faultAt, isBlank, quoted, type BodyNode } from './node.js';

const booleans = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

export function parseBoolean(text: string): boolean | undefined {
  return booleans.get(text.trim().toLowerCase());
}

export function parseInteger(text: string): number | undefined {
  const value = /^[+-]?\d+(\.0+)?$/.test(text.trim()) ? Number(text) : NaN;
  return Number.isSafeInteger(value) ? value + 0 : undefined;
}

export function parseChoice<Choice extends string>(
  text: string,
  choices: readonly Choice[],
): Choice | undefined {
  const wanted = text.trim().toLowerCase();
  return choices.find((choice) => choice.toLowerCase() === wanted);
}

/** The text as it was written, for values in which padding counts. */
export function rawTextAt(node: BodyNode): string {
  const stray = node.members.find((member) => !isBlank(member));
  if (stray) {
    throw faultAt(node, `expected a single value, found ${stray.name ? quoted(stray.name) : 'a list'}`);
  }
  return node.text;
}

export function textAt(node: BodyNode): string {
  return rawTextAt(node).trim();
}

/** The parsed text of a node; nothing for an absent or empty one. */
export function parsedAt<Value>(
  node: BodyNode | undefined,
  parse: (text: string) => Value | undefined,
  expected: string,
): Value | undefined {
  const text = node && textAt(node);
  if (!node || !text) return undefined;
  const value = parse(text);
  if (value === undefined) throw faultAt(node, `expected ${expected}, found ${quoted(text)}`);
  return value;
}
