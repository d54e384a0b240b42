import { InputError } from '../text/input-error.js';

export interface Property {
  readonly key: string;
  readonly value: string;
  readonly line: number;
}

const escapes = new Map([
  ['t', '\t'],
  ['n', '\n'],
  ['r', '\r'],
  ['f', '\f'],
]);

/** Reads Java's properties format. Entries keep their order, and a repeated key is listed each time. */
export function parseProperties(text: string): Property[] {
  const properties: Property[] = [];
  for (const { content, line } of logicalLines(text)) {
    const end = keyEnd(content);
    const value = content.slice(end).trimStart().replace(/^[=:]/, '').trimStart();
    properties.push({ key: unescape(content.slice(0, end), line), value: unescape(value, line), line });
  }
  return properties;
}

/** Drops comments and blank lines, and joins each line that ends in a backslash with the next. */
function* logicalLines(text: string): Generator<{ content: string; line: number }> {
  let open: { content: string; line: number } | undefined;
  for (const [index, physical] of text.split(/\r\n|\r|\n/).entries()) {
    const part = physical.trimStart();
    if (!open && (part === '' || part.startsWith('#') || part.startsWith('!'))) continue;
    open ??= { content: '', line: index + 1 };
    const continues = trailingBackslashes(part) % 2 === 1;
    open.content += continues ? part.slice(0, -1) : part;
    if (continues) continue;
    if (open.content) yield open;
    open = undefined;
  }
  if (open?.content) yield open;
}

function trailingBackslashes(text: string): number {
  let count = 0;
  while (text[text.length - 1 - count] === '\\') count += 1;
  return count;
}

function keyEnd(content: string): number {
  let at = 0;
  while (at < content.length && !/[=:\s]/.test(content.charAt(at))) at += content[at] === '\\' ? 2 : 1;
  return at;
}

function unescape(text: string, line: number): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.)/gs, (_match, escape: string) => {
    if (escape === 'u') {
      throw new InputError('\\u must be followed by four hexadecimal digits', { line, column: 1 });
    }
    return escape.length > 1
      ? String.fromCharCode(parseInt(escape.slice(1), 16))
      : (escapes.get(escape) ?? escape);
  });
}
